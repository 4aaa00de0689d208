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
import { placesIn, recordsIn } from '../../../shared/citizen/lists';
import {
  describeClash,
  itemClashes,
  itemClashesSince,
  othersBeside,
  othersIn,
  type Clash,
  type OtherData,
} from '../../../shared/citizen/others';
import {
  DIRECTORY_AID,
  DirectoryFile,
  isCitizenAid,
  ProfileRights,
  ServiceFile,
} from '../../../shared/citizen/profile';
import {
  alreadyThere,
  ClosedToUs,
  isMandatory,
  layOutOver,
  memoryLost,
  oursAfter,
  rivalOf,
  THE_DIRECTORY,
} from '../../../shared/citizen/relayout';
import { Failure } from '../../../shared/errors';
import type { Cardholder } from '../../../shared/holder/cardholder';
import type { Service } from '../../../shared/scheme/scheme';
import type { Desfire } from '../../desfire/desfire';
import { plan } from '../../encoder/plan';
import { slotsNeeded, type Step } from '../../encoder/steps';
import { explore } from '../../encoder/survey';
import { currentKeySet } from '../../keys/keyring';
import type { CardRecord, Wanted } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { openCardLevel, requireCardKeyOwner, type Admitted } from './admit';
import { aimOf, noLongerWanted, withFieldsOf, withKeysLeft, withoutService } from './give-up';
import { readOurs } from './read-others';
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

const PIN_KEY_UNKNOWN =
  'This card’s PIN has a key that this desk does not know, which can happen after a restore. If its holder knows the PIN, update the card’s keys with it and try again. If not, replace the card.';

function ownerOf({ scheme }: Wanted, aid: Hex): Pick<Service, 'aid' | 'name'> {
  return scheme.services.find((service) => service.aid === aid) ?? THE_DIRECTORY;
}

function leftAlone(wanted: Wanted, aid: Hex): string {
  if (isMandatory(aid)) throw new ClosedToUs(ownerOf(wanted, aid));
  return `${ownerOf(wanted, aid).name} has keys that its provider has changed, so it is left as it is.`;
}

/** What others have put in the services that are to be removed. `ours` has them as we wrote them. */
async function removalClashes(
  { issuer, card, admitted }: Tap,
  ours: CardRecord,
  removed: Hex[],
): Promise<Extract<Clash, { kind: 'service' }>[]> {
  const onCard = removed.filter((aid) => findApplication(admitted.image, aid));
  const { others } = await readOurs(card, new SlotKeys(issuer, card, ours), ours, onCard, true);
  return ours.scheme.services.flatMap(({ aid, id, name }) => {
    const holds = others.filter((other) => other.aid === aid).map(({ what }) => what);
    return holds.length ? { kind: 'service' as const, key: `services.${id}`, aid, what: name, holds } : [];
  });
}

export function requireAgreement(clashes: Clash[]): void {
  if (clashes.length)
    throw new Failure(
      'others-data',
      'Someone else has written to this card, and the change would overwrite it.',
      clashes.map((clash) => ({ field: clash.key, message: describeClash(clash) })),
    );
}

/** For the audit log, which may name a provider's files and balances, but never an item's value. */
export function lossesInWords(clashes: Clash[]): string[] {
  return clashes.map((clash) => {
    if (clash.kind !== 'service') return `what others had written in ${clash.what}`;
    const files = clash.holds.filter((held) => !held.includes('“'));
    return `what others had written in ${clash.what}${files.length ? ` (${files.join('; ')})` : ''}`;
  });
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
  // A directory that is being written whole has no keys yet. The card key has been shown instead.
  if (!change.added.includes(DIRECTORY_AID)) await keys.requireOurCard(closed.size > 0);
  closed.forEach(onClosed);
  return {
    steps: stepsFor(edits.filter(({ target }) => !closed.has(target.aid))),
    budget: budget({ ...current, freeMemory }, after),
  };
}

export interface Looked {
  /** What the clerk must still decide. */
  clashes: Clash[];
  /** What they have agreed to lose. */
  overwritten: Clash[];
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
  if (occupied) throw alreadyThere(ownerOf(draft, occupied).name);

  const doomed = await removalClashes(tap, record, change.removed);
  const clashes: Clash[] = [...doomed];
  // A service that someone has taken off the card has to be put back whole.
  change.added.push(...Object.keys(change.items).filter((aid) => !findApplication(image, aid)));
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
    requireKeys(keys, change.keys ? ours.applications : added);
    const removed = record.image.applications.filter(({ aid }) => change.removed.includes(aid));
    const lostBytes = memoryLost([...found, ...removed], targets);
    const pending: PendingChange = {
      ...change,
      found,
      before: record.holder,
      removing: removed.map((application) => ({
        application,
        holds: doomed.find(({ aid }) => aid === application.aid)?.holds ?? [],
      })),
      ...(change.keys && {
        formerVersions: Object.fromEntries(
          record.image.applications.map(({ aid, keys }) => [aid, keys!.versions]),
        ),
      }),
    };
    const wanted = {
      ...asked,
      image: withKeysLeft(ours, pending, keysLeft),
      lostBytes: record.lostBytes + lostBytes,
      pending,
    };
    if (keysLeft.length) await keys.requireOurCard(true);
    const pinVersion = record.pinVersion ?? record.keyVersion;
    if (!change.keys && keysLeft.some(isMandatory) && pinVersion < currentKeySet(issuer.keyring).version)
      throw new Failure('unsuitable-card', PIN_KEY_UNKNOWN);
    const notes = keysLeft.map((aid) => leftAlone(wanted, aid));
    const edits = [
      ...targets.map((target, at) => ({ now: found[at], target })),
      ...added.map((target) => ({ target })),
    ];
    const planned = await planEdits(tap, keys, wanted, change, edits, (aid) => {
      throw new ClosedToUs(ownerOf(wanted, aid));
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
    overwritten: clashes.filter(({ key }) => agreed.includes(key)),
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

/** What is asked for now, of a card whose last change was cut short. */
export interface Since {
  /** The keys of clashes in which ours is to win. */
  agreed?: string[];
  /** What the card is to say next. The unfinished change destroys nothing that this would have kept. */
  wish?: Cardholder;
}

type RehearsedAgain = Omit<RehearsedChange, 'lostBytes' | 'remedies'> &
  Pick<Looked, 'clashes' | 'overwritten'>;

/** What others have put, since the clerk last looked, in the services that are still to be removed. */
async function removalClashesSince(tap: Tap): Promise<Extract<Clash, { kind: 'service' }>[]> {
  const { record } = tap;
  const { removing = [], removed = [], before } = record.pending ?? {};
  const applications = removing.map(({ application }) => application);
  const ours = {
    ...record,
    holder: { ...record.holder, ...before },
    image: { ...record.image, applications },
  };
  return (await removalClashes(tap, ours, removed)).filter(({ aid, holds }) => {
    const seen = removing.find(({ application }) => application.aid === aid)!.holds;
    return holds.some((held) => !seen.includes(held));
  });
}

/** Takes up a change that was cut short. A part that the card no longer allows is given up, so that it is never stuck. */
export async function rehearseAgain(tap: Tap, since: Since = {}): Promise<RehearsedAgain> {
  const {
    issuer,
    card,
    admitted: { image },
    record,
  } = tap;
  const { agreed = [], wish } = since;
  const startAgain = async (without: CardRecord, ...notes: string[]): Promise<RehearsedAgain> => {
    const rest = await rehearseAgain({ ...tap, record: without }, since);
    return { ...rest, notes: [...new Set([...notes, ...rest.notes])] };
  };
  const [unwanted] = wish ? noLongerWanted(record, image, wish) : [];
  if (unwanted) return startAgain(withoutService(record, unwanted));

  const pending = record.pending ?? wholeCard(record);
  const keys = new SlotKeys(issuer, card, record);
  const doomed = await removalClashesSince(tap);
  const clashes: Clash[] = [...doomed];
  const closed: Hex[] = [];
  let { holder } = record;

  const before = pending.found.map(
    (application) => layOutOver(application, aimOf(record, pending)).application,
  );
  const touched = await readTouched(card, keys, image, record, pending, [...pending.found, ...before]);
  const [editable, found]: [ApplicationImage[], ApplicationImage[]] = [[], [...pending.found]];
  for (const now of touched.applications) {
    const at = found.findIndex(({ aid }) => aid === now.aid);
    if (at < 0) continue;
    const [service, tags] = [
      record.scheme.services.find(({ aid }) => aid === now.aid),
      pending.items[now.aid],
    ];
    if (service && tags) {
      const against = (after: Cardholder): Clash[] =>
        itemClashesSince(pending.found[at]!, now, service, tags, pending.before ?? after, after);
      if (wish)
        holder = withFieldsOf(
          holder,
          wish,
          against(holder).map(({ key }) => key),
        );
      clashes.push(...against(holder));
    }
    found[at] = foundAgain(record.scheme, found[at]!, before[at]!, now);
    const isUnreadable = now.files.some(
      ({ id, content }) =>
        content.kind !== 'read' &&
        dataOf(findFile(before[at], id)) !== undefined &&
        findFile(found[at], id)?.settings,
    );
    if (isUnreadable || now.listing === 'partial') closed.push(now.aid);
    else editable.push(now);
  }

  // The directory is written last, so a service that it has come to list is finished, and may be in use.
  const listedIn = (applications: ApplicationImage[]): Hex[] =>
    recordsIn(
      findFile(
        applications.find(({ aid }) => aid === DIRECTORY_AID),
        DirectoryFile.services,
      ),
    );
  const isFinished = (aid: Hex): boolean => {
    const own = record.scheme.services.find((service) => service.aid === aid)?.usid + aid;
    return listedIn(touched.applications).includes(own) && !listedIn(pending.found).includes(own);
  };
  const unfinished = record.image.applications.filter(
    ({ aid }) => pending.added.includes(aid) && !isFinished(aid),
  );
  requireKeys(keys, unfinished);
  const edits: Edit[] = [];
  for (const target of unfinished) {
    const now = findApplication(image, target.aid) && ((await readBegun(card, keys, target)) ?? null);
    const service = record.scheme.services.find(({ aid }) => aid === target.aid);
    const rival = service && rivalOf(listedIn(found), service);
    if (pending.before && (rival || now === null)) {
      const without = withoutService(record, target.aid);
      // What we had begun of it would stay on the card for ever, listed nowhere.
      if (now && rival?.aid !== target.aid) without.pending!.removed.push(target.aid);
      return startAgain(without, alreadyThere(service!.name).message);
    }
    if (now === null) closed.push(target.aid);
    else edits.push({ now, target: now ? besideOthers(target, now) : target });
  }

  const aim = aimOf({ ...record, holder }, pending);
  const relaid = editable.map((now) => ({
    now,
    target: {
      ...layOutOver(
        found.find(({ aid }) => aid === now.aid)!,
        aim,
      ).application,
      keys: findApplication(record.image, now.aid)!.keys,
    },
  }));
  const ours = record.pending
    ? oursAfter(
        record.image,
        aim,
        relaid.map(({ target }) => target),
      ).image
    : record.image;
  const planned = await planEdits(
    tap,
    keys,
    { ...record, image: ours },
    pending,
    [...relaid, ...edits],
    (aid) => closed.push(aid),
  );
  const left = [...new Set([...touched.keysLeft, ...closed])];
  const notes = left.map((aid) => leftAlone(record, aid));
  const skipped = pending.before && closed.find((aid) => pending.items[aid]);
  if (skipped) return startAgain(withoutService(record, skipped), ...notes);

  const removing = pending.removing?.map(({ application, holds }) => ({
    application,
    holds: doomed.find(({ aid }) => aid === application.aid)?.holds ?? holds,
  }));
  return {
    ...planned,
    keys,
    wanted: {
      ...record,
      holder,
      image: withKeysLeft(ours, pending, left),
      pending: record.pending && { ...pending, found, removing },
    },
    notes,
    clashes: clashes.filter(({ key }) => !agreed.includes(key)),
    overwritten: clashes.filter(({ key }) => agreed.includes(key)),
  };
}
