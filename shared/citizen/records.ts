import { chunks, fromWire, toHex, type Hex } from '../bytes';
import { DIRECTORY_RECORD_SIZE, INDEX_RECORD_SIZE, isCitizenAid, PADDING } from './profile';
import type { Span } from './tlv';

/** `badly-reserved`: plainly meant as spare, but not filled with FF. */
interface CardRecord extends Span {
  use: 'used' | 'reserved' | 'badly-reserved';
}

export interface DirectoryRecord extends CardRecord {
  usid: Hex;
  aid: Hex;
  /** The standard does not say which way round; a citizen AID cannot be mistaken either way. */
  lowByteFirst: boolean;
}

export interface IndexRecord extends CardRecord {
  tag: Hex;
  file: number;
}

function recordsOf(bytes: Uint8Array, size: number): (CardRecord & { bytes: Uint8Array })[] {
  return chunks(bytes.subarray(0, bytes.length - (bytes.length % size)), size).map((record, n) => {
    const spare = (record[0] === PADDING && record[1] === PADDING) || record.every((byte) => byte === 0);
    const use = record.every((byte) => byte === PADDING) ? 'reserved' : spare ? 'badly-reserved' : 'used';
    return { offset: n * size, length: size, use, bytes: record };
  });
}

export function decodeDirectory(bytes: Uint8Array): DirectoryRecord[] {
  return recordsOf(bytes, DIRECTORY_RECORD_SIZE).map(({ bytes: record, ...rest }) => {
    const [usid, aid] = [record.subarray(0, 2), record.subarray(2)];
    const lowByteFirst = isCitizenAid(fromWire(aid));
    // Known USIDs are small, so beside a reversed AID, 0200 is 0002 reversed too.
    const usidReversed = lowByteFirst && usid[1] === 0;
    return {
      ...rest,
      usid: usidReversed ? fromWire(usid) : toHex(usid),
      aid: lowByteFirst ? fromWire(aid) : toHex(aid),
      lowByteFirst,
    };
  });
}

export function decodeIndex(bytes: Uint8Array): IndexRecord[] {
  return recordsOf(bytes, INDEX_RECORD_SIZE).map(({ bytes: record, ...rest }) => ({
    ...rest,
    // A one-byte tag, such as the label's, may be filled out on either side.
    tag: toHex(record.subarray(0, 2)).replace(/^00|(?<=^50)00$/, ''),
    file: record[2]!,
  }));
}

export function inUse<T extends CardRecord>(records: T[] | undefined): T[] {
  return records?.filter(({ use }) => use === 'used') ?? [];
}
