// An application's lists: its files, and the records of a directory or an index.
import { chunks, fromHex, toHex, type Hex } from '../bytes';
import {
  bytesOf,
  findFile,
  holdsRecords,
  type ApplicationImage,
  type FileImage,
  type RecordSettings,
} from '../card/image';
import type { Scheme } from '../scheme/scheme';
import { recordFile } from './files';
import { ServiceFile } from './profile';
import { decodeDirectory, decodeIndex, type DirectoryRecord, type IndexRecord } from './records';

/** A list that has to be made again gets this much room, so that it need not be soon again. */
const SPARE_RECORDS = 4;

/** The records in use of a directory or an index, as they are written. */
export function recordsIn(file: FileImage | undefined): Hex[] {
  if (!holdsRecords(file?.settings)) return [];
  const records = chunks(bytesOf(file) ?? new Uint8Array(), file.settings.recordSize).map((record) =>
    toHex(record),
  );
  return records.filter((record) => !/^(FFFF.*|0+)$/.test(record));
}

export function withRecords(
  scheme: Pick<Scheme, 'reservedRecords'>,
  old: FileImage,
  records: Hex[],
): FileImage {
  const { recordSize, maxRecords, rights } = old.settings as RecordSettings;
  const capacity = records.length > maxRecords ? records.length + SPARE_RECORDS : maxRecords;
  const file = recordFile(scheme, recordSize, capacity, records);
  return { ...file, settings: { ...file.settings!, rights } };
}

export const indexEntry = (record: Hex): IndexRecord => decodeIndex(fromHex(record))[0]!;

/** The file that the index gives each tag. */
export function placesIn(application: ApplicationImage | undefined): Map<Hex, number> {
  const entries = recordsIn(findFile(application, ServiceFile.index)).map(indexEntry);
  return new Map(entries.reverse().map(({ tag, file }) => [tag, file]));
}

export function withFiles(
  old: ApplicationImage,
  files: FileImage[],
  gone: (number | undefined)[] = [],
): ApplicationImage {
  const kept = old.files.filter(({ id }) => !gone.includes(id) && !files.some((file) => file.id === id));
  return { ...old, files: [...kept, ...files].sort((a, b) => a.id - b.id) };
}

export const directoryEntry = (record: Hex): DirectoryRecord => decodeDirectory(fromHex(record))[0]!;
