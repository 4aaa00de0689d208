// Mending an application as it stands. Only what is broken is touched, so mending it twice changes nothing more.
import { concat, hexNumber, padTo, toHex, type Hex } from '../bytes';
import {
  bytesOf,
  contentLength,
  dataOf,
  findFile,
  holdsRecords,
  type ApplicationImage,
  type FileImage,
  type FileSettings,
} from '../card/image';
import { inBlocks } from '../card/memory';
import { FREE, NEVER, parseRights } from '../card/rights';
import type { Scheme } from '../scheme/scheme';
import { counted, listed } from '../words';
import type { Mend } from './change';
import { elementaryValue } from './decode';
import { encodeTlv } from './encode';
import { directoryEntry, indexEntry, recordsIn, withFiles, withRecords } from './lists';
import {
  CCDA_AID,
  DIRECTORY_AID,
  DirectoryFile,
  KeyNumber,
  PADDING,
  ProfileRights,
  ServiceFile,
  Tag,
} from './profile';
import { isCutShort, salvage, tailOf, type Piece } from './salvage';
import { endOf } from './tlv';
import { shownValue, type Value } from './values';

/** One thing that a repair does, in words. Only `values` and `erases` are personal. */
export interface Rewrite {
  file: number;
  what: string;
  values?: { onCard: string; ours: string };
  /** Bytes that cannot be kept, and may be someone's. */
  erases?: Hex;
}

export interface Mended {
  application: ApplicationImage;
  rewrites: Rewrite[];
  /** Whether bytes that belong to no item were found after the items. They may be someone's. */
  hasStrayBytes: boolean;
}

/** One application being mended. */
interface Work extends Mend, Omit<Mended, 'application'> {
  scheme: Scheme;
}

const isItemFile = (aid: Hex, id: number): boolean =>
  aid === DIRECTORY_AID ? id > DirectoryFile.versions : id >= ServiceFile.firstData;

/** Rights that differ from ours but break no rule, and show no more, are their provider's choice. */
function hasSoundRights({ id, settings }: FileImage, ours: ApplicationImage): boolean {
  const due = findFile(ours, id)!.settings!.rights;
  if (due === ProfileRights.sealed) return settings!.rights === due;
  const { read, write, readWrite, change } = parseRights(settings!.rights);
  const isReadRightly =
    read === FREE ? due !== ProfileRights.pin : isItemFile(ours.aid, id) && read < ours.keys!.count;
  return isReadRightly && write < ours.keys!.count && change === write && readWrite === NEVER;
}

/** False of a file that could not be read, or that its provider has taken over. */
export function isOursToMend(file: FileImage | undefined, ours: ApplicationImage): boolean {
  if (!file) return true;
  if (!file.settings || dataOf(file) === undefined) return false;
  if (isItemFile(ours.aid, file.id) && (file.settings.comms || !('size' in file.settings))) return false;
  const { read, write } = parseRights(file.settings.rights);
  return !hasSoundRights(file, ours) || (write === KeyNumber.write && read !== KeyNumber.master);
}

function say(work: Work, file: number, what: string, values?: Rewrite['values']): void {
  work.rewrites.push({ file, what, ...(values && { values }) });
}

/** Ours, with whatever of the file's own can stay. */
function settingsFor(now: FileImage | undefined, id: number, work: Work): FileSettings {
  const due = findFile(work.ours, id)!.settings!;
  if (!now) {
    say(work, id, 'It is missing, and will be made again.');
    return due;
  }
  const found = now.settings!;
  const isOfItsKind =
    found.type === due.type &&
    found.comms === due.comms &&
    (holdsRecords(due)
      ? holdsRecords(found) && found.recordSize === due.recordSize
      : work.ours.aid !== DIRECTORY_AID ||
        isItemFile(DIRECTORY_AID, id) ||
        contentLength(found) === contentLength(due));
  if (!isOfItsKind) say(work, id, 'It is the wrong kind of file, and will be made again.');
  if (!isOfItsKind && found.type === 'value')
    say(work, id, 'It is a purse, and any balance in it will be lost. Ask the service’s provider first.');
  const isSound = hasSoundRights(now, work.ours);
  if (!isSound)
    say(work, id, `Its access rights are ${found.rights}, and will be put back to ${due.rights}.`);
  return { ...(isOfItsKind ? found : due), rights: isSound ? found.rights : due.rights };
}

const dataIn = (file: FileImage | undefined): Uint8Array =>
  (file?.settings && 'size' in file.settings && bytesOf(file)) || new Uint8Array();

/** `content`, padding, and the bytes that `now` has after `end`, which stay where they are unless the clerk has said otherwise. */
function filled(
  id: number,
  settings: FileSettings,
  content: Uint8Array,
  now: Uint8Array,
  end: number,
  work: Work,
): FileImage {
  const stray = tailOf(now, end);
  work.hasStrayBytes ||= stray.length > 0;
  const tail = work.clearsStrayBytes ? new Uint8Array() : stray;
  if (stray.length > tail.length) say(work, id, 'The bytes after its items will be erased.');
  else if (now.subarray(end, now.length - stray.length).includes(0))
    say(work, id, 'Its unused space will be filled with FF.');
  const [size, needed] = [contentLength(settings), content.length + tail.length];
  if (needed > size) say(work, id, 'It is too small, and will be made again, larger.');
  const data = concat(
    padTo(content, (needed <= size ? size : inBlocks(needed)) - tail.length, PADDING),
    tail,
  );
  return {
    id,
    settings: { ...settings, size: data.length } as FileSettings,
    content: { kind: 'read', data: toHex(data) },
  };
}

function nameOf({ scheme, ours }: Work, tag: Hex): string {
  if (tag === Tag.label) return 'The label';
  const service = scheme.services.find(({ aid }) => aid === ours.aid);
  return service?.items.find((item) => item.tag === tag)?.name ?? `Item ${tag}`;
}

/** Whether the card's value can stay. One that someone has changed properly does, unless it says whose card this is. */
function canKeep(
  work: Work,
  id: number,
  name: string,
  found: Value | undefined,
  written: Value,
  isFixed: boolean,
): boolean {
  const hasOneFormat = [CCDA_AID, DIRECTORY_AID].includes(work.ours.aid);
  if (!found?.format || found.flaw || (hasOneFormat && found.format !== written.format)) {
    say(work, id, `${name} is ${found ? 'damaged' : 'lost'}, and will be put back as we last wrote it.`);
    return false;
  }
  if (!isFixed || found.text === written.text) return true;
  say(work, id, `${name} has been altered, and will be put back as we last wrote it.`, {
    onCard: shownValue(found),
    ours: shownValue(written),
  });
  return false;
}

function mendItemFile(now: FileImage | undefined, id: number, work: Work): FileImage {
  const ours = findFile(work.ours, id)!;
  const settings = settingsFor(now, id, work);
  if (!now) return ours;
  // A scheme's own file has no layout to hold it against.
  if (work.ours.aid === DIRECTORY_AID && isItemFile(DIRECTORY_AID, id))
    return { ...now, settings: { ...settings, size: contentLength(now.settings!) } as FileSettings };
  const tag = Object.keys(work.places).find((placed) => work.places[placed] === id);
  const [bytes, writtenBytes, written] = [dataIn(now), bytesOf(ours)!, elementaryValue(ours)!];
  const value = bytes.length ? elementaryValue(now) : undefined;
  const isShort = value && isCutShort(bytes, 1, value.length, writtenBytes.subarray(1, endOf(written)));
  const isFixed = tag ? work.fixed.includes(tag) : id !== DirectoryFile.versions;
  const isKept = canKeep(
    work,
    id,
    tag ? nameOf(work, tag) : 'Its value',
    isShort ? undefined : value,
    written,
    isFixed,
  );
  const isRightLength = tag || value?.length === written.length;
  if (isKept && isRightLength && tag)
    return filled(id, settings, bytes.subarray(0, endOf(value!)), bytes, endOf(value!), work);
  if (isKept && !isRightLength)
    say(work, id, 'Its length is wrong, and it will be put back as we last wrote it.');
  const content = isKept && isRightLength ? bytes : writtenBytes;
  return filled(id, settings, content.subarray(0, endOf(written)), new Uint8Array(), 0, work);
}

export const piecesOf = (application: ApplicationImage): Piece[] =>
  salvage(dataIn(findFile(application, ServiceFile.freeAccess))).pieces;

/** Records of the wrong size would only be nonsense. */
export function recordsOf(found: ApplicationImage, ours: ApplicationImage): Hex[] {
  const [records, due] = [recordsIn(findFile(found, 0)), findFile(ours, 0)!.settings];
  return records.filter((record) => holdsRecords(due) && record.length === 2 * due.recordSize);
}

export function salvageFrom(found: ApplicationImage, ours: ApplicationImage): ReturnType<typeof salvage> {
  const inside = recordsOf(found, ours)
    .map(indexEntry)
    .filter(({ file }) => file === ServiceFile.freeAccess);
  return salvage(
    dataIn(findFile(found, ServiceFile.freeAccess)),
    piecesOf(ours),
    inside.map(({ tag }) => tag),
  );
}

function mendFreeAccess(found: ApplicationImage, work: Work): FileImage {
  const id = ServiceFile.freeAccess;
  const now = findFile(found, id);
  const settings = settingsFor(now, id, work);
  const said = work.rewrites.length;
  const { pieces, isWhole, end, unread } = salvageFrom(found, work.ours);
  if (now && !isWhole)
    say(
      work,
      id,
      'Its layout is broken. It will be written again with every item that can still be made out.',
    );
  if (unread.length)
    work.rewrites.push({
      file: id,
      what: `${counted(unread.length, 'byte')} that cannot be made out will be erased. That may be damage, or what a provider wrote.`,
      erases: toHex(unread),
    });

  const ours = piecesOf(work.ours).filter(({ tag }) => tag === Tag.label || work.places[tag] === id);
  const kept = pieces.filter(
    (piece) =>
      !ours.some(({ tag }) => tag === piece.tag) || pieces.find(({ tag }) => tag === piece.tag) === piece,
  );
  if (kept.length < pieces.length) say(work, id, 'It holds an item twice. The second will be taken out.');
  if (kept.findIndex(({ tag }) => tag === Tag.label) > 0)
    say(work, id, 'The label will be moved to the front.');
  const lost: string[] = [];
  ours.forEach((written, n) => {
    const { tag } = written;
    const at = kept.findIndex((piece) => piece.tag === tag);
    if (at < 0) {
      lost.push(nameOf(work, tag));
      kept.splice(kept.findIndex((piece) => piece.tag === ours[n - 1]?.tag) + 1, 0, written);
    } else if (
      !canKeep(work, id, nameOf(work, tag), kept[at]!.value, written.value, work.fixed.includes(tag))
    )
      kept[at] = written;
  });
  if (now && lost.length)
    say(
      work,
      id,
      `${listed(lost)} cannot be read, and will be put back as we last wrote ${lost.length > 1 ? 'them' : 'it'}.`,
    );

  const labelFirst = kept.sort((a, b) => Number(b.tag === Tag.label) - Number(a.tag === Tag.label));
  const content =
    now && work.rewrites.length === said
      ? dataIn(now).subarray(0, end)
      : encodeTlv(Tag.wrapper, concat(...labelFirst.map(({ bytes }) => bytes)));
  return filled(id, settings, content, dataIn(now), end, work);
}

function withList(found: ApplicationImage, records: Hex[], work: Work): FileImage {
  const now = findFile(found, 0);
  const settings = settingsFor(now, 0, work);
  const list = { id: 0, settings, content: now?.content ?? { kind: 'unread' } } satisfies FileImage;
  const before = recordsOf(found, work.ours);
  const rest =
    dataOf(now)?.replace(new RegExp(`.{${records[0]?.length ?? 6}}`, 'g'), (record) =>
      before.includes(record) ? '' : record,
    ) ?? '';
  const hasBadSpares = /[^F]/.test(rest);
  if (now && hasBadSpares) say(work, 0, 'Its spare entries will be filled with FF.');
  const isSame = now?.settings?.type === settings.type && !hasBadSpares && records.join() === before.join();
  return isSame && contentLength(settings) === contentLength(now.settings!)
    ? list
    : withRecords(work.scheme, list, records);
}

function mendIndex(found: ApplicationImage, mended: ApplicationImage, work: Work): FileImage {
  const { places } = work;
  const inside = piecesOf(mended).map(({ tag }) => tag);
  const placeOf = (tag: Hex): number | undefined =>
    places[tag] ?? (inside.includes(tag) ? ServiceFile.freeAccess : undefined);
  const recordOf = (tag: Hex): Hex => tag.padStart(4, '0') + hexNumber(placeOf(tag)!);
  const before = recordsOf(found, work.ours);
  const corrected = before.flatMap((record) => {
    const { tag, file } = indexEntry(record);
    const isAnothers =
      !(tag in places) &&
      file >= ServiceFile.firstData &&
      findFile(mended, file) &&
      !Object.values(places).includes(file);
    if (isAnothers || placeOf(tag) === file) return record;
    if (placeOf(tag) === undefined) {
      say(
        work,
        0,
        `${nameOf(work, tag)} is listed, but is not on the card and cannot be put back. Its entry will be taken out.`,
      );
      return [];
    }
    say(work, 0, `${nameOf(work, tag)} is listed in the wrong file, which will be corrected.`);
    return recordOf(tag);
  });
  const records = [...new Set(corrected)];
  if (records.length < corrected.length)
    say(work, 0, 'It lists an item twice. The second will be taken out.');
  const missing = [...new Set([...Object.keys(places), ...inside])].filter(
    (tag) =>
      ![Tag.label, 'C0'].includes(tag) &&
      tag.length <= 4 &&
      !records.some((record) => indexEntry(record).tag === tag),
  );
  if (missing.length && findFile(found, 0))
    say(work, 0, `${listed(missing.map((tag) => nameOf(work, tag)))} will be listed again.`);
  return withList(found, [...records, ...missing.map(recordOf)], work);
}

function mendServices(found: ApplicationImage, work: Work): FileImage {
  const serviceOf = (record: Hex): string =>
    work.scheme.services.find(({ usid, aid }) => usid + aid === record)?.name ??
    `service ${directoryEntry(record).usid} in ${directoryEntry(record).aid}`;
  const before = recordsOf(found, work.ours);
  for (const record of work.unlisted.filter((wrong) => before.includes(wrong)))
    say(work, 0, `The entry for ${serviceOf(record)} matches nothing on the card, and will be taken out.`);
  const kept = before.filter((record) => !work.unlisted.includes(record));
  const records = [...new Set(kept)];
  if (records.length < kept.length) say(work, 0, 'It lists a service twice. The second will be taken out.');
  const missing = work.listed.filter((record) => !records.includes(record));
  if (missing.length) say(work, 0, `${listed(missing.map(serviceOf))} will be listed again.`);
  const isCcda = (record: Hex): boolean => record.endsWith(CCDA_AID);
  return withList(
    found,
    [...missing.filter(isCcda), ...records, ...missing.filter((record) => !isCcda(record))],
    work,
  );
}

export function mendOver(found: ApplicationImage, mend: Mend, scheme: Scheme): Mended {
  const work: Work = { ...mend, scheme, rewrites: [], hasStrayBytes: false };
  const mayMend = (id: number): boolean => isOursToMend(findFile(found, id), mend.ours);
  const ownFiles = mend.files.filter(mayMend).map((id) => mendItemFile(findFile(found, id), id, work));
  let application = withFiles(found, ownFiles);
  if (found.aid === DIRECTORY_AID) {
    if (mayMend(DirectoryFile.services)) application = withFiles(application, [mendServices(found, work)]);
  } else if (mayMend(ServiceFile.index) && mayMend(ServiceFile.freeAccess)) {
    application = withFiles(application, [mendFreeAccess(found, work)]);
    application = withFiles(application, [mendIndex(found, application, work)]);
  }
  return { application, rewrites: work.rewrites, hasStrayBytes: work.hasStrayBytes };
}
