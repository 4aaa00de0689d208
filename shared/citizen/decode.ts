import type { Hex } from '../bytes';
import {
  bytesOf,
  findApplication,
  findFile,
  holdsRecords,
  type ApplicationImage,
  type CardImage,
  type FileImage,
} from '../card/image';
import { commsMode, FREE, parseRights } from '../card/rights';
import {
  CCDA_AID,
  CCDA_USID,
  DIRECTORY_AID,
  DIRECTORY_RECORD_SIZE,
  DirectoryFile,
  INDEX_RECORD_SIZE,
  isCitizenAid,
  ProfileRights,
  ServiceFile,
  Tag,
} from './profile';
import { decodeDirectory, decodeIndex, inUse, type DirectoryRecord, type IndexRecord } from './records';
import { between, endOf, parseTlv, type Tlv, type TlvRun } from './tlv';
import { decodeElementary, decodeValue, type Value } from './values';

export interface CardItem {
  /** Undefined for a file of its own that no index names. */
  tag?: Hex;
  file: number;
  /** Undefined where the file was not read, or cannot be made sense of. */
  value?: Value;
  locked: boolean;
}

export interface CardService {
  application: ApplicationImage;
  aid: Hex;
  usid?: Hex;
  label?: string;
  index?: IndexRecord[];
  freeAccess?: TlvRun;
  /** The label is not among them. */
  items: CardItem[];
}

/** What a card holds in the standard's terms, as far as it was read and as far as it makes sense. */
export interface CitizenCard {
  directory?: ApplicationImage;
  records?: DirectoryRecord[];
  /** As the directory has them. */
  cardNumber?: Value;
  expiry?: Value;
  versions?: Value;
  services: CardService[];
}

export function elementaryValue(file: FileImage | undefined): Value | undefined {
  const bytes = bytesOf(file);
  const decoded = bytes && decodeElementary(bytes);
  return decoded && 'value' in decoded ? decoded.value : undefined;
}

/** Records of the wrong size would only decode as nonsense. */
export function recordBytes(file: FileImage | undefined, size: number): Uint8Array | undefined {
  return holdsRecords(file?.settings) && file.settings.recordSize !== size ? undefined : bytesOf(file);
}

export function wrapperOf(run: TlvRun): Tlv | undefined {
  return run.objects[0]?.tag === Tag.wrapper ? run.objects[0] : undefined;
}

/** The objects in the wrapper, or in the file itself where the wrapper is missing. */
export function contentsOf(run: TlvRun): Tlv[] {
  return wrapperOf(run)?.inner?.objects ?? run.objects;
}

export function valueOf(bytes: Uint8Array, object: Tlv): Value {
  return decodeValue(bytes, between(object.valueAt, endOf(object)));
}

export function labelOf(bytes: Uint8Array, run: TlvRun): string | undefined {
  const object = contentsOf(run).find(({ tag }) => tag === Tag.label);
  const value = object && valueOf(bytes, object);
  return value?.format === 'ascii' && !value.flaw ? value.text : undefined;
}

/** A purse or the like, which the standard leaves to its owner (4.3): no index names it, and it is not made as an item's file is. */
export function isProviderFile(
  aid: Hex,
  { id, settings }: FileImage,
  index: IndexRecord[] | undefined,
): boolean {
  if (aid === CCDA_AID || aid === DIRECTORY_AID || id < ServiceFile.firstData || !settings) return false;
  const isLikeAnItem =
    settings.type === 'backup' &&
    commsMode(settings.comms) === 'plain' &&
    (parseRights(settings.rights).read === FREE || settings.rights === ProfileRights.pin);
  return !isLikeAnItem && !inUse(index).some(({ file }) => file === id);
}

export function decodeService(application: ApplicationImage, records?: DirectoryRecord[]): CardService {
  const { aid } = application;
  const indexBytes = recordBytes(findFile(application, ServiceFile.index), INDEX_RECORD_SIZE);
  const index = indexBytes && decodeIndex(indexBytes);
  const bytes = bytesOf(findFile(application, ServiceFile.freeAccess));
  const freeAccess = bytes && parseTlv(bytes);

  const inFreeAccess = freeAccess
    ? contentsOf(freeAccess).map((object) => ({
        tag: object.tag,
        value: object.inner ? undefined : valueOf(bytes, object),
      }))
    : inUse(index)
        .filter(({ file }) => file === ServiceFile.freeAccess)
        .map(({ tag }) => ({ tag }));
  const inOwnFiles = application.files
    .filter((file) => file.id >= ServiceFile.firstData && !isProviderFile(aid, file, index))
    .map((file) => ({
      tag: inUse(index).find((record) => record.file === file.id)?.tag,
      file: file.id,
      value: file.settings?.type === 'value' ? undefined : elementaryValue(file),
      locked: file.content.kind === 'locked',
    }));
  return {
    application,
    aid,
    usid: aid === CCDA_AID ? CCDA_USID : inUse(records).find((record) => record.aid === aid)?.usid,
    label: freeAccess && labelOf(bytes, freeAccess),
    index,
    freeAccess,
    items: [
      ...inFreeAccess
        .filter(({ tag }) => tag !== Tag.label)
        .map((item) => ({ ...item, file: ServiceFile.freeAccess, locked: false })),
      ...inOwnFiles,
    ],
  };
}

/** Undefined for a card with no citizen application. Never throws. */
export function decodeCitizen(image: CardImage): CitizenCard | undefined {
  const applications = image.applications
    .filter(({ aid }) => isCitizenAid(aid))
    .sort((a, b) => (a.aid < b.aid ? -1 : 1));
  if (!applications.length) return undefined;
  const directory = findApplication(image, DIRECTORY_AID);
  const bytes = recordBytes(findFile(directory, DirectoryFile.services), DIRECTORY_RECORD_SIZE);
  const records = bytes && decodeDirectory(bytes);
  return {
    directory,
    records,
    cardNumber: elementaryValue(findFile(directory, DirectoryFile.cardNumber)),
    expiry: elementaryValue(findFile(directory, DirectoryFile.expiry)),
    versions: elementaryValue(findFile(directory, DirectoryFile.versions)),
    services: applications
      .filter((application) => application !== directory)
      .map((application) => decodeService(application, records)),
  };
}

export function ccdaValue(card: CitizenCard, tag: Hex): Value | undefined {
  return card.services.find(({ aid }) => aid === CCDA_AID)?.items.find((item) => item.tag === tag)?.value;
}

/** Number and expiry as a terminal would take them: the directory's, failing that CCDA's. */
export function identityOf(card: CitizenCard): { cardNumber?: string; expiry?: string } {
  const sound = (value: Value | undefined): value is Value => Boolean(value?.format && !value.flaw);
  return {
    cardNumber: [card.cardNumber, ccdaValue(card, Tag.cardNumber)].find(sound)?.text,
    expiry: [card.expiry, ccdaValue(card, Tag.expiry)].filter(sound).find(({ format }) => format === 'date')
      ?.text,
  };
}
