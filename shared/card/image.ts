import type { z } from 'zod';
import { fromHex, type Hex } from '../bytes';
import { KeyNumber } from '../citizen/profile';
import type * as schema from './image-schema';
import { FREE, parseRights } from './rights';

/** Everything known of a card, as plain data. It never holds a key. */
export type CardImage = z.infer<typeof schema.imageSchema>;
export type ApplicationImage = z.infer<typeof schema.applicationSchema>;
export type FileImage = z.infer<typeof schema.fileSchema>;
export type FileSettings = z.infer<typeof schema.fileSettingsSchema>;
export type FileContent = z.infer<typeof schema.fileContentSchema>;
export type KeysImage = z.infer<typeof schema.keysSchema>;
export type KeyType = z.infer<typeof schema.keyTypeSchema>;
export type RecordSettings = Extract<FileSettings, { recordSize: number }>;

/** The card level is selected like an application. */
export const CARD_LEVEL = '000000';

export function findApplication(image: CardImage, aid: Hex): ApplicationImage | undefined {
  return image.applications.find((application) => application.aid === aid);
}

export function findFile(application: ApplicationImage | undefined, id: number): FileImage | undefined {
  return application?.files.find((file) => file.id === id);
}

export function dataOf(file: FileImage | undefined): Hex | undefined {
  return file?.content.kind === 'read' ? file.content.data : undefined;
}

export function bytesOf(file: FileImage | undefined): Uint8Array | undefined {
  const data = dataOf(file);
  return data === undefined ? undefined : fromHex(data);
}

export function holdsRecords(settings: FileSettings | undefined): settings is RecordSettings {
  return settings?.type === 'linear' || settings?.type === 'cyclic';
}

/** Whether one file could become the other without being deleted: rights and contents can change, the rest cannot. */
export function sameShape(a: FileSettings | undefined, b: FileSettings | undefined): boolean {
  const shapeOf = (settings: FileSettings): string =>
    [
      settings.type,
      settings.comms,
      holdsRecords(settings)
        ? [settings.recordSize, settings.maxRecords]
        : 'size' in settings && settings.size,
    ].join();
  return Boolean(a && b) && shapeOf(a!) === shapeOf(b!);
}

/** Whether a file can be left in place to give `wanted`. One that `wanted` lists without its settings is not ours to judge. */
export function canStay({ id, settings }: FileImage, wanted: ApplicationImage): boolean {
  const file = findFile(wanted, id);
  if (!file?.settings) return Boolean(file);
  if (!settings || !sameShape(settings, file.settings)) return false;
  // Rights that shut out the write key can be put right only by making the file again.
  const { write, readWrite, change } = parseRights(settings.rights);
  const isWritable = [write, readWrite].some((right) => right === KeyNumber.write || right === FREE);
  return settings.rights === file.settings.rights || (change === KeyNumber.write && isWritable);
}

/** How many bytes a full read gives. */
export function contentLength(settings: FileSettings): number {
  if ('size' in settings) return settings.size;
  if (holdsRecords(settings)) return settings.recordSize * settings.records;
  return settings.type === 'value' ? 4 : 0;
}

/** How many more bytes were saved than the file's settings give it. Below zero where a dump stops short. */
export function surplusOf(file: FileImage | undefined): number {
  const data = dataOf(file);
  if (data === undefined || !file?.settings || file.settings.type === 'unknown') return 0;
  return data.length / 2 - contentLength(file.settings);
}

/** The contents, unless they were not read or are of the wrong length. */
export function wholeBytesOf(file: FileImage | undefined): Uint8Array | undefined {
  return surplusOf(file) ? undefined : bytesOf(file);
}

export function hasRandomUid(image: Pick<CardImage, 'uid'>): boolean {
  return image.uid.length === 8;
}
