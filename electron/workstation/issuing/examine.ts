// What a repair would do to one of our cards, and what it would leave. It only reads.
import { createHash } from 'node:crypto';
import type { Hex } from '../../../shared/bytes';
import {
  canStay,
  CARD_LEVEL,
  findApplication,
  findFile,
  type ApplicationImage,
  type CardImage,
} from '../../../shared/card/image';
import { NO_CHANGE, type CardChange, type Mend } from '../../../shared/citizen/change';
import { decodeCitizen } from '../../../shared/citizen/decode';
import {
  diagnoseDirectory,
  diagnoseService,
  servicesGone,
  wronglySealed,
} from '../../../shared/citizen/diagnose';
import { isOursToMend, mendOver, type Mended } from '../../../shared/citizen/mend';
import { othersBeside, othersIn } from '../../../shared/citizen/others';
import { CCDA_AID, DIRECTORY_AID, KeyNumber, ProfileRights } from '../../../shared/citizen/profile';
import { checkConformance, type Finding } from '../../../shared/conformance/check';
import { namedField } from '../../../shared/holder/cardholder';
import { applicationName, fileName } from '../../../shared/inspect/places';
import type { RepairPlan } from '../../../shared/ipc/issuing/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { capture } from '../../encoder/capture';
import type { CardRecord } from '../../register/card-record';
import { IDENTITY_FIELDS } from '../checking/read-identity';
import type { Tap } from './rehearse-change';
import { SlotKeys } from './slot-keys';

export type Examined = Omit<RepairPlan, 'lostBytes'> & { change: CardChange };

function identityTags({ services: [ccda] }: Scheme): Hex[] {
  return ccda!.items
    .filter((item) => IDENTITY_FIELDS.some((field) => field === namedField(ccda!, item)))
    .map(({ tag }) => tag);
}

const serviceName = ({ scheme }: CardRecord, aid: Hex): string =>
  scheme.services.find((service) => service.aid === aid)?.name ?? 'Directory';

/** Whether the card has each key of ours that writing `target` takes. */
async function isOpenToUs(
  keys: SlotKeys,
  found: ApplicationImage,
  { application, rewrites }: Mended,
): Promise<boolean> {
  const touched = application.files.filter(({ id }) => rewrites.some(({ file }) => file === id));
  const isRemade = touched.some(
    ({ id }) => !findFile(found, id) || !canStay(findFile(found, id)!, application),
  );
  const isBehindPin = touched.some(({ settings }) => settings!.rights === ProfileRights.pin);
  for (const keyNo of [
    KeyNumber.write,
    ...(isRemade ? [KeyNumber.master] : []),
    ...(isBehindPin ? [KeyNumber.pin] : []),
  ])
    if (!(await keys.isOurs(found.aid, keyNo))) return false;
  return true;
}

function whyLeft({ aid, file, rule }: Finding, card: CardImage, record: CardRecord, closed: Hex[]): string {
  const ours = findApplication(record.image, aid ?? '');
  if (aid && !ours) return 'It is another provider’s, so tell them.';
  if (
    ours &&
    (closed.includes(aid!) ||
      (findFile(ours, file ?? -1) && !isOursToMend(findFile(findApplication(card, aid!), file!), ours)))
  )
    return 'This desk’s keys do not let it write there. Ask the service’s provider, or replace the card.';
  if (rule.endsWith('-padding'))
    return 'Those bytes may be another provider’s, so they stay unless you choose to erase them.';
  return file === undefined
    ? 'Repair cannot change this. If terminals refuse the card, replace it.'
    : 'This is not something that we wrote, so tell the service’s provider. If terminals refuse the card, replace it.';
}

/** Faults that the rules cannot see, since the file cannot be read. */
function unreadable(card: CardImage, record: CardRecord): RepairPlan['beyond'] {
  return record.image.applications.flatMap(({ aid, files }) =>
    files.flatMap(({ id }) =>
      findFile(findApplication(card, aid), id)?.content.kind === 'failed'
        ? {
            what: `${applicationName(aid, decodeCitizen(card))}: ${fileName(aid, id)} cannot be read.`,
            why: 'The chip may be failing. Replace the card.',
          }
        : [],
    ),
  );
}

const STAYS_ALTERED = {
  what: 'The holder’s details on it are not what we wrote, and Repair cannot put ours back.',
  why: 'Check with its holder. If the card is right, edit their record to match. If not, replace the card.',
};

export async function examine(
  { issuer, card, record }: Tap,
  { clearsStrayBytes = false, isAltered = false },
): Promise<Examined> {
  const keys = new SlotKeys(issuer, card, record);
  await keys.requireOurCard(true);
  await card.selectApplication(CARD_LEVEL);
  const image = await capture(card, () => keys.keysFor);
  const sealed = wronglySealed(image, record).map((id) => ({
    what: `The ${fileName(DIRECTORY_AID, id).toLowerCase()} is not the one that we wrote.`,
    why: 'It is sealed, and is never rewritten. Tell a supervisor, and replace the card.',
  }));
  if (sealed.length)
    return { digest: '', change: NO_CHANGE, rewrites: [], beyond: sealed, others: [], hasStrayBytes: false };

  const added = servicesGone(image, record);
  const [mends, closed, proved]: [Record<Hex, Mend>, Hex[], Hex[]] = [{}, [], [...added]];
  const results = new Map<Hex, Mended>();
  const consider = async (found: ApplicationImage, whole: Mend): Promise<void> => {
    const mend = { ...whole, clearsStrayBytes };
    const mended = mendOver(found, mend, record.scheme);
    if (!(await isOpenToUs(keys, found, mended))) return void closed.push(found.aid);
    proved.push(found.aid);
    results.set(found.aid, mended);
    const files = mend.files.filter((id) => mended.rewrites.some(({ file }) => file === id));
    if (mended.rewrites.length || (found.aid === DIRECTORY_AID && added.length))
      mends[found.aid] = { ...mend, files };
  };
  for (const ours of record.image.applications.filter(({ aid }) => aid !== DIRECTORY_AID)) {
    const found = findApplication(image, ours.aid);
    if (found?.listing === 'complete')
      await consider(
        found,
        diagnoseService(found, ours, ours.aid === CCDA_AID ? identityTags(record.scheme) : []),
      );
    else if (found) closed.push(found.aid);
  }
  await consider(findApplication(image, DIRECTORY_AID)!, diagnoseDirectory(image, record, proved));

  const rewrites = [
    ...added.map((aid) => {
      const service = record.scheme.services.find((candidate) => candidate.aid === aid)!;
      const lost = service.files?.length
        ? 'Its provider’s files will be empty, and any balance in them is lost.'
        : 'Whatever others had written in it is lost.';
      return {
        service: service.name,
        part: 'The whole service',
        what: `It has gone from the card, and will be put back as we last wrote it. ${lost}`,
      };
    }),
    ...[...results].flatMap(([aid, mended]) =>
      mended.rewrites.map(({ file, ...rest }) => ({
        service: serviceName(record, aid),
        part: fileName(aid, file),
        ...rest,
      })),
    ),
  ];
  const after = {
    ...image,
    applications: [
      ...image.applications.map((found) => results.get(found.aid)?.application ?? found),
      ...added.map((aid) => findApplication(record.image, aid)!),
    ],
  };
  const faults = checkConformance(after).findings.filter(({ severity }) => severity !== 'note');
  const change = { ...NO_CHANGE, added, mends };
  return {
    digest: createHash('sha256')
      .update(JSON.stringify([change, rewrites]))
      .digest('hex'),
    change,
    rewrites,
    beyond: [
      ...(isAltered && !mends[CCDA_AID] && !mends[DIRECTORY_AID] ? [STAYS_ALTERED] : []),
      ...unreadable(after, record),
      ...faults.map((finding) => ({ what: finding.message, why: whyLeft(finding, after, record, closed) })),
    ],
    others: [
      ...after.applications
        .filter(({ aid }) => findApplication(record.image, aid))
        .flatMap((application) => othersIn(application, record)),
      ...closed.map((aid) => ({
        aid,
        service: serviceName(record, aid),
        what: 'Its keys are not the ones that this desk has',
      })),
      ...othersBeside(after, record),
    ],
    hasStrayBytes: [...results.values()].some(({ hasStrayBytes }) => hasStrayBytes),
  };
}
