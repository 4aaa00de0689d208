import { hexNumber, type Hex } from '../bytes';
import type { ChipId } from '../card/chips';
import type { ApplicationImage, CardImage, FileImage, KeysImage, KeyType } from '../card/image';
import { chosenServices, type NumberedHolder } from '../holder/cardholder';
import { fileIdOf, needsPin, schemeFileBytes, type Scheme, type Service } from '../scheme/scheme';
import { encodeElementary } from './encode';
import { dataFile, filledItems, freeAccessFile, itemFile, padded, providerFile, recordFile } from './files';
import {
  DIRECTORY_AID,
  DIRECTORY_RECORD_SIZE,
  DirectoryFile,
  INDEX_RECORD_SIZE,
  KEY_SETTINGS,
  ProfileRights,
} from './profile';

export interface Target {
  chip: ChipId;
  uid: Hex;
  keyVersion: number;
  /** Where the PIN's key is older than the rest: it cannot be made anew without the PIN. */
  pinVersion?: number;
}

/** The card that a scheme gives a cardholder: what is previewed, costed, recorded and written. */
export function layOut(
  scheme: Scheme,
  holder: NumberedHolder,
  { chip, uid, keyVersion, pinVersion = keyVersion }: Target,
): CardImage {
  const services = chosenServices(scheme, holder);
  const directory: ApplicationImage = {
    aid: DIRECTORY_AID,
    keys: keys('3des', [keyVersion, keyVersion, ...(scheme.checkKey ? [keyVersion] : [])]),
    listing: 'complete',
    files: directoryFiles(scheme, services, holder),
  };
  const applications = services.map((service): ApplicationImage => ({
    aid: service.aid,
    keys: keys(service.cipher, [keyVersion, keyVersion, ...(needsPin(service) ? [pinVersion] : [])]),
    listing: 'complete',
    files: serviceFiles(scheme, service, holder),
  }));
  return {
    family: 'desfire',
    chip,
    uid,
    keys: scheme.cardKey === 'supplier' ? undefined : keys('3des', [keyVersion]),
    listing: 'complete',
    applications: [directory, ...applications],
  };
}

function keys(type: KeyType, versions: number[]): KeysImage {
  return { settings: KEY_SETTINGS, count: versions.length, type, versions };
}

function directoryFiles(scheme: Scheme, services: Service[], holder: NumberedHolder): FileImage[] {
  const records = services.map(({ usid, aid }) => usid + aid);
  const versions = [scheme.versions.desfire, scheme.versions.servicesAndData]
    .flatMap((version) => version.split('.'))
    .map((part) => part.padStart(2, '0'));
  return [
    recordFile(scheme, DIRECTORY_RECORD_SIZE, scheme.directoryCapacity, records),
    dataFile(
      DirectoryFile.cardNumber,
      'standard',
      ProfileRights.sealed,
      encodeElementary('bcd', holder.cardNumber),
    ),
    dataFile(DirectoryFile.expiry, 'standard', ProfileRights.sealed, encodeElementary('date', holder.expiry)),
    dataFile(
      DirectoryFile.versions,
      'backup',
      ProfileRights.open,
      encodeElementary('bcd', versions.join('')),
    ),
    // A D40 has no backup files above 07.
    ...[...scheme.files]
      .sort((a, b) => a.id - b.id)
      .map((file) =>
        dataFile(file.id, 'standard', ProfileRights.open, padded(schemeFileBytes(file)!, file.size)),
      ),
  ];
}

function serviceFiles(scheme: Scheme, service: Service, holder: NumberedHolder): FileImage[] {
  const items = filledItems(service, holder);
  const index = items.map((item) => item.tag + hexNumber(fileIdOf(service, item)));
  return [
    recordFile(scheme, INDEX_RECORD_SIZE, service.indexCapacity, index),
    freeAccessFile(
      service.label,
      items.filter(({ storage }) => storage === 'free-access'),
      service.fileSize,
    ),
    ...items
      .filter(({ storage }) => storage !== 'free-access')
      .map((item) => itemFile(fileIdOf(service, item), item, item.fileSize)),
    ...(service.files ?? []).map(providerFile),
  ];
}
