import { hexNumber, type Hex } from '../bytes';
import { highestFileId, type ChipId } from '../card/chips';
import {
  contentLength,
  dataOf,
  findApplication,
  findFile,
  sameShape,
  type ApplicationImage,
  type CardImage,
  type FileImage,
  type RecordSettings,
} from '../card/image';
import { applicationCost, BEST_FIT, fileCost } from '../card/memory';
import { Failure } from '../errors';
import type { NumberedHolder } from '../holder/cardholder';
import type { Scheme, Service } from '../scheme/scheme';
import { filledItems, freeAccessFile, itemFile, recordFile, type FilledItem } from './files';
import { layOut, type Target } from './layout';
import { DIRECTORY_AID, KeyNumber, ServiceFile, Tag } from './profile';

/** A list that has to be made again gets this much room, so that it need not be soon again. */
const SPARE_RECORDS = 4;

export interface Relayout {
  image: CardImage;
  /** What had to be done to make it fit, in words. */
  remedies: string[];
  /** The memory of all that is deleted: the chip never gives it back. */
  lostBytes: number;
}

function recordsIn(file: FileImage): Hex[] {
  const { recordSize } = file.settings as RecordSettings;
  return (
    dataOf(file)!
      .match(new RegExp(`.{${2 * recordSize}}`, 'g'))
      ?.filter((record) => !/^F+$/.test(record)) ?? []
  );
}

/** Records that stay keep their order and new ones follow, so that unwritten slots can simply be appended to. */
function relist(scheme: Scheme, old: FileImage, wanted: Hex[], name: string, remedies: string[]): FileImage {
  const { recordSize, maxRecords } = old.settings as RecordSettings;
  const kept = recordsIn(old).filter((record) => wanted.includes(record));
  const records = [...kept, ...wanted.filter((record) => !kept.includes(record))];
  if (records.length > maxRecords) remedies.push(`${name} is full, so it is made again, larger.`);
  return recordFile(
    scheme,
    recordSize,
    records.length > maxRecords ? records.length + SPARE_RECORDS : maxRecords,
    records,
  );
}

const sizeOf = (file: FileImage): number => contentLength(file.settings!);

/** Which file each item goes in. An item that has a file keeps it. */
function placeItems(
  service: Service,
  items: FilledItem[],
  old: ApplicationImage,
  chip: ChipId,
  remedies: string[],
): Map<FilledItem, number> {
  const oldPlaces = new Map(
    recordsIn(findFile(old, ServiceFile.index)!).map((record) => [
      record.slice(0, 4),
      parseInt(record.slice(4), 16),
    ]),
  );
  const places = new Map(items.map((item) => [item, oldPlaces.get(item.tag) ?? ServiceFile.freeAccess]));
  const ids = Array.from({ length: highestFileId(chip, 'backup') - 1 }, (_, n) => ServiceFile.firstData + n);
  // An id whose file is being deleted comes last: it may hold another item's data, under other rights.
  const freeIds = ids
    .filter((id) => ![...places.values()].includes(id))
    .sort((a, b) => Number(Boolean(findFile(old, a))) - Number(Boolean(findFile(old, b))));

  for (const item of items.filter(({ storage, tag }) => storage !== 'free-access' && !oldPlaces.has(tag))) {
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
    places.set(item, freeIds.shift()!);
  }

  // Standard 2.3.3 has two remedies for a Free Access File that is too small. Moving items out loses no memory.
  const size = sizeOf(findFile(old, ServiceFile.freeAccess)!);
  const inside = items.filter((item) => places.get(item) === ServiceFile.freeAccess);
  const longestFirst = inside
    .filter(({ tag }) => tag !== Tag.cardNumber)
    .sort((a, b) => b.value.length - a.value.length);
  for (let count = 0; count <= Math.min(longestFirst.length, freeIds.length); count++) {
    const moved = longestFirst.slice(0, count);
    if (
      sizeOf(
        freeAccessFile(
          service.label,
          inside.filter((item) => !moved.includes(item)),
          size,
        ),
      ) > size
    )
      continue;
    moved.forEach((item, n) => places.set(item, freeIds[n]!));
    remedies.push(
      ...moved.map(
        ({ name }) =>
          `“${name}” no longer fits the Free Access File of ${service.label}, so it gets a file of its own.`,
      ),
    );
    return places;
  }
  remedies.push(
    `The Free Access File of ${service.label} is too small, and the chip has no file to spare, so it is made again, larger.`,
  );
  return places;
}

function refit(
  scheme: Scheme,
  service: Service,
  holder: NumberedHolder,
  old: ApplicationImage,
  chip: ChipId,
  remedies: string[],
): ApplicationImage {
  const items = filledItems(service, holder);
  const places = placeItems(service, items, old, chip, remedies);
  const inFreeAccess = (item: FilledItem): boolean => places.get(item) === ServiceFile.freeAccess;
  const ownFiles = items
    .filter((item) => !inFreeAccess(item))
    .map((item) => {
      const before = findFile(old, places.get(item)!);
      const file = itemFile(places.get(item)!, item, before ? sizeOf(before) : item.fileSize);
      if (before && sizeOf(file) > sizeOf(before))
        remedies.push(`“${item.name}” has outgrown its file, which is made again, larger.`);
      return file;
    });
  const index = items.map((item) => item.tag + hexNumber(places.get(item)!));
  const files = [
    relist(scheme, findFile(old, ServiceFile.index)!, index, `The index of ${service.label}`, remedies),
    freeAccessFile(service.label, items.filter(inFreeAccess), sizeOf(findFile(old, ServiceFile.freeAccess)!)),
    ...ownFiles.sort((a, b) => a.id - b.id),
  ];
  return { ...old, files };
}

function memoryLost(before: CardImage, after: CardImage): number {
  return before.applications.reduce((sum, old) => {
    const now = findApplication(after, old.aid);
    const deleted = old.files.filter(({ id, settings }) => !sameShape(settings, findFile(now, id)?.settings));
    return (
      sum +
      (now
        ? deleted.reduce((bytes, { settings }) => bytes + fileCost(settings, BEST_FIT), 0)
        : applicationCost(old, BEST_FIT))
    );
  }, 0);
}

/** Lays a cardholder out over the files that their card has already, deleting as little as it can. */
export function layOutOver(
  before: CardImage,
  scheme: Scheme,
  holder: NumberedHolder,
  target: Target,
): Relayout {
  const fresh = layOut(scheme, holder, target);
  const remedies: string[] = [];
  const applications = fresh.applications.map((application) => {
    const old = findApplication(before, application.aid);
    if (!old) return application;
    if (old.aid !== DIRECTORY_AID)
      return refit(
        scheme,
        scheme.services.find(({ aid }) => aid === old.aid)!,
        holder,
        old,
        target.chip,
        remedies,
      );
    const [list, ...others] = application.files;
    return {
      ...application,
      files: [relist(scheme, old.files[0]!, recordsIn(list!), 'The directory', remedies), ...others],
    };
  });
  const image = { ...fresh, applications };
  return { image, remedies, lostBytes: memoryLost(before, image) };
}
