import {
  wholeBytesOf,
  type ApplicationImage,
  type FileImage,
  type FileSettings,
  type KeysImage,
} from '../card/image';
import { isProviderFile } from '../citizen/decode';
import { DIRECTORY_AID, DirectoryFile, ServiceFile } from '../citizen/profile';
import type { Judge, Subject, Where } from './rule';

export type FileKind = keyof typeof DirectoryFile | 'scheme' | 'index' | 'freeAccess' | 'data' | 'provider';

export const MANDATORY: FileKind[] = ['services', 'cardNumber', 'expiry', 'versions', 'index', 'freeAccess'];
export const EVERY_KIND: FileKind[] = [...MANDATORY, 'scheme', 'data', 'provider'];

export function kindOf(aid: string, id: number): FileKind {
  if (aid === DIRECTORY_AID) return (Object.keys(DirectoryFile)[id] as FileKind | undefined) ?? 'scheme';
  return id === ServiceFile.index ? 'index' : id === ServiceFile.freeAccess ? 'freeAccess' : 'data';
}

// These walk what was read, and tell the judge of what was not: so no rule can pass on a part that it never saw.

export function applicationsOf({ image, citizen }: Subject, judge: Judge): ApplicationImage[] {
  if (image.listing === 'partial') judge.unread({});
  return [
    ...(citizen.directory ? [citizen.directory] : []),
    ...citizen.services.map(({ application }) => application),
  ];
}

export function* keysOf(subject: Subject, judge: Judge): Generator<[KeysImage, Where & { aid: string }]> {
  for (const { aid, keys } of applicationsOf(subject, judge)) {
    if (keys) yield [keys, { aid }];
    else judge.unread({ aid });
  }
}

interface Found {
  where: Where & { aid: string; file: number };
  kind: FileKind;
  file: FileImage;
  application: ApplicationImage;
}

export function* filesOf(subject: Subject, judge: Judge, kinds: FileKind[]): Generator<Found> {
  for (const application of applicationsOf(subject, judge)) {
    const { aid, files, listing } = application;
    if (listing === 'partial') judge.unread({ aid });
    const index = subject.citizen.services.find((service) => service.aid === aid)?.index;
    for (const file of files) {
      const kind = isProviderFile(aid, file, index) ? 'provider' : kindOf(aid, file.id);
      if (kinds.includes(kind)) yield { where: { aid, file: file.id }, kind, file, application };
    }
  }
}

export function* settingsOf(
  subject: Subject,
  judge: Judge,
  kinds: FileKind[],
): Generator<Found & { settings: FileSettings }> {
  for (const found of filesOf(subject, judge, kinds)) {
    if (found.file.settings) yield { ...found, settings: found.file.settings };
    else judge.unread(found.where);
  }
}

export function* contentsIn(
  subject: Subject,
  judge: Judge,
  kinds: FileKind[],
): Generator<Found & { bytes: Uint8Array }> {
  for (const found of filesOf(subject, judge, kinds)) {
    const bytes = wholeBytesOf(found.file);
    if (bytes) yield { ...found, bytes };
    else judge.unread(found.where);
  }
}
