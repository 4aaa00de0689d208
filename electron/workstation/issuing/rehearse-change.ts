// A change is a three-way merge of what we last wrote, what is wanted and what the card holds now.
import type { Hex } from '../../../shared/bytes';
import {
  dataOf,
  findApplication,
  findFile,
  type ApplicationImage,
  type FileImage,
} from '../../../shared/card/image';
import { budget, freeMemoryOf, type Budget } from '../../../shared/citizen/budget';
import { NO_CHANGE, type CardChange, type PendingChange } from '../../../shared/citizen/change';
import { foundAgain } from '../../../shared/citizen/found-again';
import {
  itemClashes,
  othersBeside,
  othersIn,
  type Clash,
  type OtherData,
} from '../../../shared/citizen/others';
import {
  CCDA_AID,
  DIRECTORY_AID,
  DirectoryFile,
  isCitizenAid,
  ProfileRights,
  ServiceFile,
} from '../../../shared/citizen/profile';
import {
  alreadyThere,
  ClosedToUs,
  layOutOver,
  memoryLost,
  oursAfter,
  placesIn,
  recordsIn,
  type Aim,
} from '../../../shared/citizen/relayout';
import type { Desfire } from '../../desfire/desfire';
import { plan } from '../../encoder/plan';
import { slotsNeeded, type Step } from '../../encoder/steps';
import { explore } from '../../encoder/survey';
import type { CardRecord, Wanted } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { openCardLevel, requireCardKeyOwner, type Admitted } from './admit';
import { readOurs, requireOurKeys } from './read-others';
import { readBegun, readTouched } from './read-touched';
import { SlotKeys } from './slot-keys';
import { requireKeys, type Rehearsed } from './write-card';

/** One tap of one of our cards. */
export interface Tap {
  issuer: Issuer;
  card: Desfire;
  admitted: Admitted;
  record: CardRecord;
}

export interface RehearsedChange extends Rehearsed {
  /** To be recorded before any step is run. */
  wanted: Wanted;
  remedies: string[];
  /** What had to be left undone. */
  notes: string[];
  lostBytes: number;
  budget: Budget;
}

export function aimOf(
  { scheme, holder, chip, uid, keyVersion, pinVersion }: Omit<Wanted, 'image'>,
  change: CardChange,
): Aim {
  return { change, scheme, holder, target: { chip, uid, keyVersion, pinVersion } };
}

const isMandatory = (aid: Hex): boolean => aid === DIRECTORY_AID || aid === CCDA_AID;

function nameOf({ scheme }: Wanted, aid: Hex): string {
  return scheme.services.find((service) => service.aid === aid)?.name ?? 'The directory';
}

function leftAlone(wanted: Wanted, aid: Hex): string {
  if (isMandatory(aid)) throw new ClosedToUs(nameOf(wanted, aid));
  return `${nameOf(wanted, aid)} has keys that its provider has changed, so it is left as it is.`;
}

interface Edit {
  now?: ApplicationImage;
  target: ApplicationImage;
}

/** Plans the edits, and proves each key that they need. `onClosed` is told of any that cannot be made. */
async function planEdits(
  { issuer, card, admitted, record }: Tap,
  keys: SlotKeys,
  wanted: Wanted,
  change: CardChange,
  edits: Edit[],
  onClosed: (aid: Hex) => void,
): Promise<{ steps: Step[]; budget: Budget }> {
  let { image } = admitted;
  const isOnCard = (aid: Hex): boolean => Boolean(findApplication(image, aid));
  if (change.keys || change.removed.some(isOnCard) || edits.some(({ now }) => !now)) {
    const opened = await openCardLevel(issuer, card, admitted);
    requireCardKeyOwner(issuer, opened.cardKey, wanted.scheme);
    image = keys.withCardKey(opened.image, opened.cardKey);
  } else image = { ...image, keys: undefined };
  const editOf = (aid: Hex): Edit | undefined => edits.find(({ target }) => target.aid === aid);
  const current = {
    ...image,
    applications: image.applications.map((listed) => editOf(listed.aid)?.now ?? listed),
  };
  const stepsFor = (chosen: Edit[]): Step[] =>
    plan(current, { ...wanted.image, applications: chosen.map(({ target }) => target) }, change);

  const steps = stepsFor(edits);
  const takesMemory = steps.some((step) => step.do.startsWith('create'));
  const freeMemory = freeMemoryOf(takesMemory ? await explore(card, image, []) : image, record.lostBytes);
  const staying = current.applications.filter(
    ({ aid }) => isCitizenAid(aid) && !editOf(aid) && !change.removed.includes(aid),
  );
  const after = { ...wanted.image, applications: [...staying, ...edits.map(({ target }) => target)] };

  const closed = new Set<Hex>();
  // Backwards, so that the first key to be used is still in force.
  for (const [aid, keyNo] of slotsNeeded(steps).reverse())
    if (!(await keys.find(aid, keyNo))) closed.add(aid);
  closed.forEach(onClosed);
  await requireOurKeys(keys);
  return {
    steps: stepsFor(edits.filter(({ target }) => !closed.has(target.aid))),
    budget: budget({ ...current, freeMemory }, after),
  };
}

export interface Looked {
  /** What the clerk must still decide. */
  clashes: Clash[];
  /** In the parts of the card that the change had to read. */
  others: OtherData[];
  rehearse(): Promise<RehearsedChange>;
}

/** Reads what the change touches. `agreed` has the keys of the clashes in which ours is to win. */
export async function lookAtChange(
  tap: Tap,
  asked: Omit<Wanted, 'image'>,
  askedChange: CardChange,
  agreed: string[] = [],
): Promise<Looked> {
  const {
    issuer,
    card,
    admitted: { image },
    record,
  } = tap;
  const change = structuredClone(askedChange);
  const draft = {
    ...asked,
    image: oursAfter(record.image, aimOf(asked, change)).image,
    pending: { ...change, found: [] },
  };
  const keys = new SlotKeys(issuer, card, draft);
  const occupied = change.added.find((aid) => findApplication(image, aid));
  if (occupied) throw alreadyThere(nameOf(draft, occupied));

  const clashes: Clash[] = [];
  const { others: doomed } = await readOurs(
    card,
    new SlotKeys(issuer, card, record),
    record,
    change.removed.filter((aid) => findApplication(image, aid)),
    true,
  );
  for (const { aid, id, name } of draft.scheme.services) {
    const holds = doomed.filter((other) => other.aid === aid).map(({ what }) => what);
    if (holds.length) clashes.push({ kind: 'service', key: `services.${id}`, what: name, holds });
    // A service that someone has taken off the card has to be put back whole.
    if (change.items[aid] && !findApplication(image, aid)) change.added.push(aid);
  }
  const { applications: found, keysLeft } = await readTouched(card, keys, image, draft, change);
  for (const service of draft.scheme.services.filter(({ aid }) => change.items[aid])) {
    const { aid } = service;
    const inService = itemClashes(
      found.find((other) => other.aid === aid),
      service,
      change.items[aid]!,
      record.holder,
      draft.holder,
    );
    const inFreeAccess = [...placesIn(findApplication(record.image, aid))].filter(
      ([, file]) => file === ServiceFile.freeAccess,
    );
    if (inService[0]?.kind === 'damaged')
      change.items[aid] = [...new Set([...change.items[aid]!, ...inFreeAccess.map(([tag]) => tag)])];
    clashes.push(...inService);
  }

  const rehearse = async (): Promise<RehearsedChange> => {
    const aim = aimOf(asked, change);
    const relaid = found.map((application) => layOutOver(application, aim));
    const targets = relaid.map(({ application }) => ({
      ...application,
      keys: findApplication(draft.image, application.aid)!.keys,
    }));
    const ours = oursAfter(record.image, aim, targets).image;
    const added = ours.applications.filter(({ aid }) => change.added.includes(aid));
    requireKeys(keys, added);
    const removed = record.image.applications.filter(({ aid }) => change.removed.includes(aid));
    const lostBytes = memoryLost([...found, ...removed], targets);
    const wanted = {
      ...asked,
      image: ours,
      lostBytes: record.lostBytes + lostBytes,
      pending: { ...change, found, before: record.holder },
    };
    const notes = keysLeft.map((aid) => leftAlone(wanted, aid));
    const edits = [
      ...targets.map((target, at) => ({ now: found[at], target })),
      ...added.map((target) => ({ target })),
    ];
    const planned = await planEdits(tap, keys, wanted, change, edits, (aid) => {
      throw new ClosedToUs(nameOf(wanted, aid));
    });
    return {
      ...planned,
      keys,
      wanted,
      lostBytes,
      notes,
      remedies: relaid.flatMap(({ remedies }) => remedies),
    };
  };
  const others = [
    ...found.flatMap((application) => othersIn(application, record)),
    ...othersBeside(image, record),
  ];
  return {
    clashes: clashes.filter(({ key }) => !agreed.includes(key)),
    others: others.filter(({ field }) => !agreed.includes(field ?? '')),
    rehearse,
  };
}

/** Release 0.1 kept only the wanted image, so each application is written whole. So is a card that has been emptied. */
function wholeCard({ scheme, image }: CardRecord): PendingChange {
  const removed = scheme.services.map(({ aid }) => aid).filter((aid) => !findApplication(image, aid));
  return { ...NO_CHANGE, added: image.applications.map(({ aid }) => aid), removed, found: [] };
}

/** In an application that is written whole, files that are not made as ours are stay. */
function besideOthers(ours: ApplicationImage, now: ApplicationImage): ApplicationImage {
  const theirs = now.files.filter(
    ({ id, settings }) =>
      !findFile(ours, id) &&
      !(
        settings?.type === 'backup' &&
        [ProfileRights.open, ProfileRights.pin].some((rights) => rights === settings.rights)
      ),
  );
  return {
    ...ours,
    files: [...ours.files, ...theirs.map(({ id }): FileImage => ({ id, content: { kind: 'unread' } }))],
  };
}

/** Takes up a change that was cut short. A service that has since been closed to us is left, so that the card is never stuck. */
export async function rehearseAgain(tap: Tap): Promise<Omit<RehearsedChange, 'lostBytes' | 'remedies'>> {
  const {
    issuer,
    card,
    admitted: { image },
    record,
  } = tap;
  const pending = record.pending ?? wholeCard(record);
  const [keys, aim] = [new SlotKeys(issuer, card, record), aimOf(record, pending)];
  const notes: string[] = [];
  const leave = (aid: Hex): void => void notes.push(leftAlone(record, aid));

  const before = pending.found.map((application) => layOutOver(application, aim).application);
  const touched = await readTouched(card, keys, image, record, pending, [...pending.found, ...before]);
  touched.keysLeft.forEach(leave);
  const [edits, found]: [Edit[], ApplicationImage[]] = [[], [...pending.found]];
  for (const now of touched.applications) {
    const at = found.findIndex(({ aid }) => aid === now.aid);
    if (at < 0) continue;
    found[at] = foundAgain(record.scheme, found[at]!, before[at]!, now);
    const isUnreadable = now.files.some(
      ({ id, content }) =>
        content.kind !== 'read' &&
        dataOf(findFile(before[at], id)) !== undefined &&
        findFile(found[at], id)?.settings,
    );
    if (isUnreadable || (dataOf(found[at].files[0]) !== undefined && !now.files.length)) leave(now.aid);
    else
      edits.push({
        now,
        target: {
          ...layOutOver(found[at], aim).application,
          keys: findApplication(record.image, now.aid)!.keys,
        },
      });
  }
  const ours = record.pending
    ? oursAfter(
        record.image,
        aim,
        edits.map(({ target }) => target),
      ).image
    : record.image;

  // The directory is written last, so a service that it has come to list is finished, and may be in use.
  const listedIn = (applications: ApplicationImage[]): string =>
    recordsIn(
      findFile(
        applications.find(({ aid }) => aid === DIRECTORY_AID),
        DirectoryFile.services,
      ),
    ).join();
  const isFinished = (aid: Hex): boolean =>
    listedIn(touched.applications).includes(aid) && !listedIn(pending.found).includes(aid);
  const added = ours.applications.filter(({ aid }) => pending.added.includes(aid) && !isFinished(aid));
  requireKeys(keys, added);
  for (const target of added) {
    const now = findApplication(image, target.aid) && ((await readBegun(card, keys, target)) ?? null);
    if (now === null) leave(target.aid);
    else edits.push({ now, target: now ? besideOthers(target, now) : target });
  }
  const wanted = { ...record, image: ours, pending: record.pending && { ...pending, found } };
  return { ...(await planEdits(tap, keys, wanted, pending, edits, leave)), keys, wanted, notes };
}
