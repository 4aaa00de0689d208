import { fromLittleEndian, fromWire } from '../bytes';
import type { FileSettings, KeysImage, KeyType } from './image';

/** By their number in GetFileSettings. */
export const FILE_TYPES = ['standard', 'backup', 'value', 'linear', 'cyclic'] as const;

/** Added to a key count in CreateApplication, and to the key number when the card key changes type. */
export const KEY_TYPE_FLAG: Record<KeyType, number> = { '3des': 0x00, '3k3des': 0x40, aes: 0x80 };

export function keyTypeOf(flags: number): KeyType {
  if (flags & KEY_TYPE_FLAG.aes) return 'aes';
  return flags & KEY_TYPE_FLAG['3k3des'] ? '3k3des' : '3des';
}

export function parseKeySettings(settings: number, keys: number): KeysImage {
  return { settings, count: keys & 0x0f, type: keyTypeOf(keys), versions: [] };
}

/** Reads a GetFileSettings reply. Later chips append fields, which are ignored. */
export function parseFileSettings(reply: Uint8Array): FileSettings | undefined {
  if (reply.length < 4) return undefined;
  const type = FILE_TYPES[reply[0]!];
  const access = { comms: reply[1]!, rights: fromWire(reply.subarray(2, 4)) };
  const number = (offset: number, length = 3): number => fromLittleEndian(reply, offset, length);
  switch (type) {
    case 'standard':
    case 'backup':
      return reply.length < 7 ? undefined : { type, ...access, size: number(4) };
    case 'linear':
    case 'cyclic':
      if (reply.length < 13) return undefined;
      return { type, ...access, recordSize: number(4), maxRecords: number(7), records: number(10) };
    case 'value':
      if (reply.length < 17) return undefined;
      return {
        type,
        ...access,
        lower: number(4, 4),
        upper: number(8, 4),
        limitedCredit: number(12, 4),
        limitedCreditEnabled: (reply[16]! & 1) === 1,
      };
    default:
      return { type: 'unknown', ...access, code: reply[0]! };
  }
}
