import { hexNumber, type Hex } from '../bytes';
import { highestFileId } from '../card/chips';
import {
  canStay,
  contentLength,
  dataOf,
  findApplication,
  findFile,
  holdsRecords,
  sameShape,
  type ApplicationImage,
  type CardImage,
  type FileImage,
  type FileSettings,
  type RecordSettings,
} from '../card/image';
import { applicationCost, BEST_FIT, fileCost } from '../card/memory';
import { commsMode, parseRights } from '../card/rights';
import { Failure } from '../errors';
import type { NumberedHolder } from '../holder/cardholder';
import type { Scheme, Service } from '../scheme/scheme';
import { changesListOfServices, type CardChange } from './change';
import { filledItems, itemFile, type FilledItem } from './files';
import { withItems } from './free-access';
import { layOut, type Target } from './layout';
import { directoryEntry, indexEntry, placesIn, recordsIn, withFiles, withRecords } from './lists';
import { mendOver } from './mend';
import {
  CCDA_AID,
  DIRECTORY_AID,
  DIRECTORY_RECORD_SIZE,
  DirectoryFile,
  INDEX_RECORD_SIZE,
  isPinSlot,
  KeyNumber,
  ServiceFile,
} from './profile';
import type { DirectoryRecord } from './records';

/** A change, and what the card is to say after it. */
export interface Aim {
  change: CardChange;
  scheme: Scheme;
  holder: NumberedHolder;
  target: Target;
}

export interface Relayout {
  application: ApplicationImage;
  /** What had to be done to make it fit, in words. */
  remedies: string[];
}

export const isMandatory = (aid: Hex): boolean => aid === DIRECTORY_AID || aid === CCDA_AID;

/** Its provider has changed its keys or its rights. */
export class ClosedToUs extends Failure {
  constructor({ aid, name }: Pick<Service, 'aid' | 'name'>) {
    super(
      'unsuitable-card',
      `${name} cannot be changed on this card: its keys or rights are not the ones that this desk gave it. ${isMandatory(aid) ? 'Replace' : 'Ask its provider to make this change, or replace'} the card.`,
    );
  }
}

const sizeOf = (file: FileImage): number => contentLength(file.settings!);

export const THE_DIRECTORY = { aid: DIRECTORY_AID, name: 'The directory' };

function editable(
  file: FileImage | undefined,
  owner: Pick<Service, 'aid' | 'name'>,
  recordSize?: number,
): FileImage {
  const settings = file?.settings;
  if (!settings || dataOf(file) === undefined) throw new ClosedToUs(owner);
  const { write, readWrite, change } = parseRights(settings.rights);
  const isOfItsKind = holdsRecords(settings)
    ? settings.recordSize === recordSize && change === KeyNumber.write
    : 'size' in settings && !recordSize;
  if (!isOfItsKind || commsMode(settings.comms) !== 'plain' || ![write, readWrite].includes(KeyNumber.write))
    throw new ClosedToUs(owner);
  return file;
}

/** A list with slots that were never written is only added to, which no terminal can see half done. */
function relist(scheme: Scheme, old: FileImage, records: Hex[], name: string, remedies: string[]): FileImage {
  const [before, settings] = [recordsIn(old), old.settings as RecordSettings];
  if (records.join() === before.join()) return old;
  if (records.length > settings.maxRecords) remedies.push(`${name} is full, so it is made again, larger.`);
  else if (settings.records === before.length && before.every((record, at) => record === records[at]))
    return withRecords({ reservedRecords: 'unwritten' }, old, records);
  return withRecords(scheme, old, records);
}

/** Which file each changed item goes in. One that has a file keeps it, and no other item is moved. */
function placeItems(
  service: Service,
  items: FilledItem[],
  old: ApplicationImage,
  { change, target }: Aim,
  remedies: string[],
): Map<Hex, number> {
  const [tags, oldPlaces] = [change.items[old.aid]!, placesIn(old)];
  const places = new Map(
    items.map(({ tag }) => [tag, Math.max(oldPlaces.get(tag) ?? 0, ServiceFile.freeAccess)]),
  );
  const leaving = tags.filter((tag) => !places.has(tag)).map((tag) => oldPlaces.get(tag));
  const taken = [...old.files, ...(service.files ?? [])].map(({ id }) => id).concat([...oldPlaces.values()]);
  const ids = Array.from(
    { length: highestFileId(target.chip, 'backup') - 1 },
    (_, n) => ServiceFile.firstData + n,
  );
  // An id whose file is being deleted comes last: it holds another item's data, perhaps under other rights.
  const freeIds = [...ids.filter((id) => !taken.includes(id)), ...ids.filter((id) => leaving.includes(id))];
  const isInside = ({ tag }: FilledItem): boolean => places.get(tag) === ServiceFile.freeAccess;

  for (const item of items.filter((inside) => inside.storage !== 'free-access' && isInside(inside))) {
    if (item.storage === 'pin' && old.keys!.count <= KeyNumber.pin) {
      throw new Failure(
        'unsuitable-card',
        `${service.name} was put on this card without a PIN key, so “${item.name}” cannot be added. Replace the card.`,
      );
    }
    if (!freeIds.length)
      throw new Failure(
        'unsuitable-card',
        `${service.name} has no file left for “${item.name}” on this chip. Replace the card.`,
      );
    places.set(item.tag, freeIds.shift()!);
  }

  // Standard 2.3.3 has two remedies for a Free Access File that is too small. Moving items out loses no memory.
  const file = findFile(old, ServiceFile.freeAccess)!;
  const longestFirst = items.filter(isInside).sort((a, b) => b.value.length - a.value.length);
  for (let count = 0; count <= Math.min(longestFirst.length, freeIds.length); count++) {
    if (sizeOf(withItems(file, service.label, tags, longestFirst.slice(count))) > sizeOf(file)) continue;
    longestFirst.slice(0, count).forEach(({ tag, name }, n) => {
      places.set(tag, freeIds[n]!);
      remedies.push(
        `“${name}” no longer fits the Free Access File of ${service.label}, so it gets a file of its own.`,
      );
    });
    return places;
  }
  remedies.push(
    `The Free Access File of ${service.label} is too small, and the chip has no file to spare, so it is made again, larger.`,
  );
  return places;
}

function refitService(
  old: ApplicationImage,
  aim: Aim,
  remedies: string[],
  like?: ApplicationImage,
): ApplicationImage {
  const { scheme, holder, change } = aim;
  const [service, tags] = [scheme.services.find(({ aid }) => aid === old.aid)!, change.items[old.aid]!];
  const index = editable(findFile(old, ServiceFile.index), service, INDEX_RECORD_SIZE);
  const freeAccess = editable(findFile(old, ServiceFile.freeAccess), service);
  const items = filledItems(service, holder).filter(({ tag }) => tags.includes(tag));
  const [oldPlaces, places] = [
    placesIn(old),
    like ? placesIn(like) : placeItems(service, items, old, aim, remedies),
  ];
  const isInside = ({ tag }: FilledItem): boolean => places.get(tag) === ServiceFile.freeAccess;

  const ownFiles = items
    .filter((item) => !isInside(item))
    .map((item) => {
      const id = places.get(item.tag)!;
      const before = oldPlaces.get(item.tag) === id && findFile(old, id);
      if (!before) return itemFile(id, item, item.fileSize);
      const file = itemFile(id, item, sizeOf(editable(before, service)));
      if (sizeOf(file) > sizeOf(before))
        remedies.push(`“${item.name}” has outgrown its file, which is made again, larger.`);
      return { ...file, settings: { ...before.settings, size: sizeOf(file) } as FileSettings };
    });
  const recordOf = ({ tag }: FilledItem): Hex => tag + hexNumber(places.get(tag)!);
  const records = [
    ...recordsIn(index).flatMap((record) => {
      const { tag } = indexEntry(record);
      return tags.includes(tag) ? items.filter((item) => item.tag === tag).map(recordOf) : record;
    }),
    ...items.filter(({ tag }) => !oldPlaces.has(tag)).map(recordOf),
  ];
  const named = records.map((record) => indexEntry(record).file);
  return withFiles(
    old,
    [
      relist(scheme, index, records, `The index of ${service.label}`, remedies),
      withItems(freeAccess, service.label, tags, items.filter(isInside)),
      ...ownFiles,
    ],
    tags.map((tag) => oldPlaces.get(tag)).filter((id) => !named.includes(id!)),
  );
}

/** Another provider's record that has the service's AID or its USID. */
export function rivalOf(records: Hex[], { aid, usid }: Service): DirectoryRecord | undefined {
  return records.map(directoryEntry).find((other) => (other.aid === aid) !== (other.usid === usid));
}

function refitDirectory(old: ApplicationImage, aim: Aim, remedies: string[]): ApplicationImage {
  const { change, scheme, holder, target } = aim;
  const files: FileImage[] = [];
  if (changesListOfServices(change)) {
    const list = editable(findFile(old, DirectoryFile.services), THE_DIRECTORY, DIRECTORY_RECORD_SIZE);
    const records = recordsIn(list).filter((record) => !change.removed.includes(directoryEntry(record).aid));
    for (const service of scheme.services.filter(({ aid }) => change.added.includes(aid))) {
      if (records.includes(service.usid + service.aid)) continue;
      if (rivalOf(records, service)) throw alreadyThere(service.name);
      records.push(service.usid + service.aid);
    }
    const relisted = relist(scheme, list, records, 'The directory', remedies);
    if (!dataOf(relisted)!.startsWith(dataOf(list)!) || !sameShape(relisted.settings, list.settings))
      remedies.push(
        'The list of services has to be rewritten. If the card is removed just then, terminals may miss some services until it is finished.',
      );
    files.push(relisted);
  }
  if (change.versions) {
    const { content } = findFile(
      findApplication(layOut(scheme, holder, target), DIRECTORY_AID),
      DirectoryFile.versions,
    )!;
    files.push({ ...editable(findFile(old, DirectoryFile.versions), THE_DIRECTORY), content });
  }
  return withFiles(old, files);
}

export function alreadyThere(serviceName: string): Failure {
  return new Failure(
    'unsuitable-card',
    `${serviceName} cannot be added: another provider has already put a service in its place on this card.`,
  );
}

/**
 * Makes the change in an application as it stands, whoever else has written there. `like` is the same application on
 * the card itself, whose choice of files is followed.
 */
export function layOutOver(old: ApplicationImage, aim: Aim, like?: ApplicationImage): Relayout {
  const remedies: string[] = [];
  const mend = aim.change.mends?.[old.aid];
  if (mend) return { application: mendOver(old, mend, aim.scheme).application, remedies };
  if (old.aid === DIRECTORY_AID) return { application: refitDirectory(old, aim, remedies), remedies };
  return { application: aim.change.items[old.aid] ? refitService(old, aim, remedies, like) : old, remedies };
}

/** Our own part of the card after the change, which is what the register keeps. `onCard` has the files that were chosen. */
export function oursAfter(
  before: CardImage,
  aim: Aim,
  onCard: ApplicationImage[] = [],
): { image: CardImage; remedies: string[] } {
  const fresh = layOut(aim.scheme, aim.holder, aim.target);
  const remedies: string[] = [];
  const applications = fresh.applications.map((application) => {
    const old = findApplication(before, application.aid);
    if (!old || aim.change.added.includes(old.aid)) return application;
    const relaid = layOutOver(
      old,
      aim,
      onCard.find(({ aid }) => aid === old.aid),
    );
    remedies.push(...relaid.remedies);
    const { count } = old.keys!;
    // A service that new keys had to skip is still on its old ones.
    const versions = application
      .keys!.versions.slice(0, count)
      .map((version, keyNo) =>
        aim.change.keys || isPinSlot(old.aid, keyNo) ? version : old.keys!.versions[keyNo]!,
      );
    return { ...relaid.application, keys: { ...old.keys!, versions } };
  });
  return { image: { ...fresh, applications }, remedies };
}

/** The memory of all that is deleted: the chip never gives it back. */
export function memoryLost(before: ApplicationImage[], after: ApplicationImage[]): number {
  return before.reduce((sum, old) => {
    const now = after.find(({ aid }) => aid === old.aid);
    if (!now) return sum + applicationCost(old, BEST_FIT);
    const deleted = old.files.filter((file) => !canStay(file, now));
    return deleted.reduce((bytes, { settings }) => bytes + fileCost(settings, BEST_FIT), sum);
  }, 0);
}
