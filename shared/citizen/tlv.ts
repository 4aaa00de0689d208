import { hexNumber, toHex, type Hex } from '../bytes';
import { counted } from '../words';
import { PADDING } from './profile';

export const MAX_NESTING = 32;
/** Far more than any card holds. The rest of a file is left as raw bytes. */
const MAX_OBJECTS = 2000;

export interface Span {
  offset: number;
  length: number;
}

export interface Tlv extends Span {
  tag: Hex;
  /** Where the length and the value begin. */
  lengthAt: number;
  valueAt: number;
  statedLength: number;
  /** For a constructed object. */
  inner?: TlvRun;
}

export interface TlvRun {
  objects: Tlv[];
  /** Just past the last object. */
  end: number;
  /** Why parsing gave up at `end`. Without it, the run met padding or its limit. */
  stopped?: string;
}

export function endOf({ offset, length }: Span): number {
  return offset + length;
}

export function between(offset: number, end: number): Span {
  return { offset, length: end - offset };
}

/** Whether an object claims more bytes than there are. Only a constructed one is kept when it does. */
export function overruns(object: Tlv): boolean {
  return object.valueAt + object.statedLength > endOf(object);
}

type Header = Pick<Tlv, 'tag' | 'lengthAt' | 'valueAt' | 'statedLength'>;

function readHeader(bytes: Uint8Array, offset: number, limit: number): Header | string {
  let at = offset + 1;
  if ((bytes[offset]! & 0x1f) === 0x1f)
    while (at < limit && bytes[at++]! & 0x80) if (at - offset >= 4) return 'a tag is over 4 bytes long';
  const tag = toHex(bytes.subarray(offset, at));
  if (at >= limit) return `the data ends before the length of tag ${tag}`;
  const first = bytes[at]!;
  if (first < 0x80) return { tag, lengthAt: at, valueAt: at + 1, statedLength: first };
  const count = first & 0x7f;
  if (count === 0 || count > 3) return `${hexNumber(first)} is not a usable length for tag ${tag}`;
  if (at + count >= limit) return `the data ends inside the length of tag ${tag}`;
  const statedLength = bytes
    .subarray(at + 1, at + 1 + count)
    .reduce((length, byte) => length * 256 + byte, 0);
  return { tag, lengthAt: at, valueAt: at + 1 + count, statedLength };
}

/** Reads BER-TLV as far as it goes, and says why it went no further. Never throws. */
export function parseTlv(bytes: Uint8Array): TlvRun {
  let budget = MAX_OBJECTS;
  const parse = (start: number, limit: number, depth: number): TlvRun => {
    const objects: Tlv[] = [];
    let offset = start;
    const stop = (stopped: string): TlvRun => ({ objects, end: offset, stopped });
    while (offset < limit && bytes[offset] !== PADDING && bytes[offset] !== 0) {
      if (depth > MAX_NESTING) return stop(`objects are nested more than ${MAX_NESTING} deep`);
      if (budget-- <= 0) return stop(`there are more than ${counted(MAX_OBJECTS, 'object')}`);
      const header = readHeader(bytes, offset, limit);
      if (typeof header === 'string') return stop(header);
      const { tag, valueAt, statedLength } = header;
      const constructed = Boolean(bytes[offset]! & 0x20);
      if (valueAt + statedLength > limit && !constructed) {
        return stop(`tag ${tag} claims ${counted(statedLength, 'byte')}, with only ${limit - valueAt} left`);
      }
      const end = Math.min(limit, valueAt + statedLength);
      objects.push({
        ...header,
        ...between(offset, end),
        inner: constructed ? parse(valueAt, end, depth + 1) : undefined,
      });
      offset = end;
    }
    return { objects, end: offset };
  };
  return parse(0, bytes.length, 1);
}
