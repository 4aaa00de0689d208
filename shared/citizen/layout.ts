import { concat, fromHex, hexNumber, padTo, toHex, type Hex } from '../bytes';
import type { ChipId } from '../card/chips';
import type { ApplicationImage, CardImage, FileImage, KeysImage, KeyType } from '../card/image';
import { inBlocks } from '../card/memory';
import { Comms } from '../card/rights';
import { chosenServices, itemValue, type NumberedHolder } from '../holder/cardholder';
import { toCardText } from '../holder/text';
import { fileIdOf, needsPin, schemeFileBytes, type Scheme, type Service } from '../scheme/scheme';
import { encodeElementary, encodeTlv, encodeValue } from './encode';
import {
  DIRECTORY_AID,
  DIRECTORY_RECORD_SIZE,
  DirectoryFile,
  INDEX_RECORD_SIZE,
  KEY_SETTINGS,
  PADDING,
  ProfileRights,
  ServiceFile,
  Tag,
} from './profile';

export interface Target {
  chip: ChipId;
  uid: Hex;
  keyVersion: number;
}

/** The card that a scheme gives a cardholder: what is previewed, costed, recorded and written. */
export function layOut(scheme: Scheme, holder: NumberedHolder, { chip, uid, keyVersion }: Target): CardImage {
  const services = chosenServices(scheme, holder);
  const directory: ApplicationImage = {
    aid: DIRECTORY_AID,
    keys: keys(2, '3des', keyVersion),
    listing: 'complete',
    files: directoryFiles(scheme, services, holder),
  };
  const applications = services.map((service): ApplicationImage => ({
    aid: service.aid,
    keys: keys(needsPin(service) ? 3 : 2, service.cipher, keyVersion),
    listing: 'complete',
    files: serviceFiles(scheme, service, holder),
  }));
  return {
    family: 'desfire',
    chip,
    uid,
    keys: scheme.cardKey === 'ours' ? keys(1, '3des', keyVersion) : undefined,
    listing: 'complete',
    applications: [directory, ...applications],
  };
}

function keys(count: number, type: KeyType, version: number): KeysImage {
  return { settings: KEY_SETTINGS, count, type, versions: Array<number>(count).fill(version) };
}

function directoryFiles(scheme: Scheme, services: Service[], holder: NumberedHolder): FileImage[] {
  const records = services.map(({ usid, aid }) => usid + aid);
  const versions = [scheme.versions.desfire, scheme.versions.servicesAndData]
    .flatMap((version) => version.split('.'))
    .map((part) => part.padStart(2, '0'));
  return [
    recordFile(scheme, DirectoryFile.services, DIRECTORY_RECORD_SIZE, scheme.directoryCapacity, records),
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
  const items = service.items.flatMap((item) => {
    const value = itemValue(holder, service, item);
    return value === undefined
      ? []
      : [{ ...item, value: toCardText(value), fileId: fileIdOf(service, item) }];
  });
  const index = items.map(({ tag, fileId }) => tag + hexNumber(fileId));
  const freeAccess = encodeTlv(
    Tag.wrapper,
    concat(
      encodeTlv(Tag.label, encodeValue('ascii', service.label)),
      ...items
        .filter(({ storage }) => storage === 'free-access')
        .map(({ tag, format, value }) => encodeTlv(tag, encodeValue(format, value))),
    ),
  );
  const ownFiles = items
    .filter(({ storage }) => storage !== 'free-access')
    .map(({ fileId, storage, format, value, fileSize }) => {
      const rights = storage === 'pin' ? ProfileRights.pin : ProfileRights.open;
      return dataFile(fileId, 'backup', rights, padded(encodeElementary(format, value), fileSize));
    });
  return [
    recordFile(scheme, ServiceFile.index, INDEX_RECORD_SIZE, service.indexCapacity, index),
    dataFile(ServiceFile.freeAccess, 'backup', ProfileRights.open, padded(freeAccess, service.fileSize)),
    ...ownFiles,
  ];
}

function padded(content: Uint8Array, minimumSize: number): Uint8Array {
  return padTo(content, content.length <= minimumSize ? minimumSize : inBlocks(content.length), PADDING);
}

function dataFile(id: number, type: 'standard' | 'backup', rights: Hex, data: Uint8Array): FileImage {
  return {
    id,
    settings: { type, comms: Comms.plain, rights, size: data.length },
    content: { kind: 'read', data: toHex(data) },
  };
}

function recordFile(
  scheme: Scheme,
  id: number,
  recordSize: number,
  capacity: number,
  used: Hex[],
): FileImage {
  const maxRecords = Math.max(capacity, used.length);
  const records = scheme.reservedRecords === 'padded' ? maxRecords : used.length;
  return {
    id,
    settings: {
      type: 'linear',
      comms: Comms.plain,
      rights: ProfileRights.open,
      recordSize,
      maxRecords,
      records,
    },
    content: { kind: 'read', data: toHex(padTo(fromHex(used.join('')), records * recordSize, PADDING)) },
  };
}
