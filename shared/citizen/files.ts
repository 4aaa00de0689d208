// The kinds of file in the card profile, made from their contents.
import { concat, fromHex, padTo, toHex, type Hex } from '../bytes';
import { contentLength, type FileImage, type FileSettings } from '../card/image';
import { inBlocks } from '../card/memory';
import { Comms } from '../card/rights';
import { chipValue, type Cardholder } from '../holder/cardholder';
import type { Item, ProviderFile, Scheme, Service } from '../scheme/scheme';
import { encodeElementary, encodeTlv, encodeValue } from './encode';
import { PADDING, ProfileRights, ServiceFile, Tag } from './profile';

/** An item that a cardholder has, as it is spelt on the card. */
export type FilledItem = Item & { value: string };

export function filledItems(service: Service, holder: Cardholder): FilledItem[] {
  return service.items.flatMap((item) => {
    const value = chipValue(holder, service, item);
    return value === undefined ? [] : [{ ...item, value }];
  });
}

export function padded(content: Uint8Array, minimumSize: number): Uint8Array {
  return padTo(content, content.length <= minimumSize ? minimumSize : inBlocks(content.length), PADDING);
}

export function dataFile(id: number, type: 'standard' | 'backup', rights: Hex, data: Uint8Array): FileImage {
  return {
    id,
    settings: { type, comms: Comms.plain, rights, size: data.length },
    content: { kind: 'read', data: toHex(data) },
  };
}

export function freeAccessFile(label: string, items: FilledItem[], minimumSize: number): FileImage {
  const objects = items.map(({ tag, format, value }) => encodeTlv(tag, encodeValue(format, value)));
  const content = encodeTlv(
    Tag.wrapper,
    concat(encodeTlv(Tag.label, encodeValue('ascii', label)), ...objects),
  );
  return dataFile(ServiceFile.freeAccess, 'backup', ProfileRights.open, padded(content, minimumSize));
}

export function itemFile(id: number, { storage, format, value }: FilledItem, minimumSize: number): FileImage {
  const rights = storage === 'pin' ? ProfileRights.pin : ProfileRights.open;
  return dataFile(id, 'backup', rights, padded(encodeElementary(format, value), minimumSize));
}

export function providerFile(file: ProviderFile): FileImage {
  const access = { comms: Comms[file.comms], rights: ProfileRights.provider };
  const settings: FileSettings =
    file.type === 'value'
      ? {
          type: 'value',
          ...access,
          lower: file.lower,
          upper: file.upper,
          limitedCredit: 0,
          limitedCreditEnabled: false,
        }
      : { type: 'backup', ...access, size: file.size };
  return { id: file.id, settings, content: { kind: 'read', data: '00'.repeat(contentLength(settings)) } };
}

/** The directory and each index are file 00. */
export function recordFile(
  { reservedRecords }: Pick<Scheme, 'reservedRecords'>,
  recordSize: number,
  capacity: number,
  used: Hex[],
): FileImage {
  const maxRecords = Math.max(capacity, used.length);
  const records = reservedRecords === 'padded' ? maxRecords : used.length;
  return {
    id: 0,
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
