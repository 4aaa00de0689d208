// What can still be made out in a Free Access File, however it has been damaged.
import { concat, fromHex, hexNumber, toHex, type Hex } from '../bytes';
import { valueOf, wrapperOf } from './decode';
import { PADDING, Tag } from './profile';
import { endOf, overruns, parseTlv, type Tlv } from './tlv';
import type { Value } from './values';

export interface Piece {
  tag: Hex;
  /** Tag, length and value. */
  bytes: Uint8Array;
  value: Value;
}

export interface Salvage {
  pieces: Piece[];
  /** Whether its wrapper and lengths add up, so that nothing in it is in doubt. */
  isWhole: boolean;
  /** Where the items stop, or what is left of them. */
  end: number;
  /** What lies before `end` and is neither an item, the wrapper nor padding. */
  unread: Uint8Array;
}

/** A run of padding this long parts the items from whatever someone has put after them. */
const GAP = 4;

const isPadding = (byte: number): boolean => byte === PADDING || byte === 0;

const pieceOf = (bytes: Uint8Array, object: Tlv): Piece => ({
  tag: object.tag,
  bytes: bytes.subarray(object.offset, endOf(object)),
  value: valueOf(bytes, object),
});

/** Whether only its length byte is wrong: the whole of what we wrote is there, but less is claimed. */
export function isCutShort(bytes: Uint8Array, valueAt: number, length: number, written: Uint8Array): boolean {
  return (
    length < written.length && toHex(bytes.subarray(valueAt, valueAt + written.length)) === toHex(written)
  );
}

const isBroken = (object: Tlv): boolean =>
  overruns(object) || !object.statedLength || Boolean(object.inner?.stopped);

/** Of its tag and length. */
function wrapperLength([tag = 0, length]: Uint8Array): number {
  if (hexNumber(tag) !== Tag.wrapper) return 0;
  return length === 0x81 ? 3 : length === 0x82 ? 4 : 2;
}

function withoutPadding(bytes: Uint8Array): Uint8Array {
  let end = bytes.length;
  while (end && isPadding(bytes[end - 1]!)) end--;
  return tailOf(bytes.subarray(0, end), 0);
}

/** With no lengths to trust, each item is looked for by its tag. Neither text nor digits can be mistaken for one. */
function search(bytes: Uint8Array, ours: Piece[], indexed: Hex[]): Omit<Salvage, 'isWhole'> {
  const pieces: Piece[] = [];
  const tags = [...ours.map(({ tag }) => tag), ...indexed]
    .filter((tag) => tag.length === 4)
    .map((tag) => toHex(fromHex(tag), ' '));
  /** Whether a wrong length has run a value into the next item, or into the padding. */
  const runsOn = (data: Uint8Array): boolean =>
    [...tags, 'FF FF FF FF'].some((mark) => toHex(data, ' ').includes(mark));
  const isTagAt = (at: number): boolean => tags.includes(toHex(bytes.subarray(at, at + 2), ' '));
  const between: Uint8Array[] = [];
  let end = 0;
  // The wrapper's two bytes are skipped, unless the label stands in their place.
  for (let at = hexNumber(bytes[0] ?? 0) === Tag.label && !bytes[2] ? 0 : 2; at < bytes.length; at++) {
    const rest = bytes.subarray(at);
    const [object] = parseTlv(rest).objects;
    if (!object || isBroken(object)) continue;
    const piece = pieceOf(rest, object);
    const { tag, value } = piece;
    const [written, data] = [
      ours.find((own) => own.tag === tag),
      rest.subarray(object.valueAt, endOf(object)),
    ];
    const isWellFormed = value.format && !value.flaw;
    // The label's tag is also a letter, and a stranger's may be any two bytes, so both must be where an item would be.
    const isBelieved = written
      ? isWellFormed &&
        !(value.length > written.value.length && isTagAt(at + object.valueAt + written.value.length)) &&
        !isCutShort(rest, object.valueAt, value.length, written.bytes.subarray(-written.value.length)) &&
        (tag !== Tag.label || (value.format === 'ascii' && !pieces.length))
      : indexed.includes(tag) ||
        (tag.length === 4 &&
          !object.inner &&
          ((pieces.length && at === end) || (isWellFormed && tag.startsWith('DF'))));
    if (!isBelieved || (!isWellFormed && runsOn(data))) continue;
    pieces.push(piece);
    between.push(bytes.subarray(end || wrapperLength(bytes), at));
    end = at + object.length;
    at = end - 1;
  }
  const isGapAt = (at: number): boolean => bytes.subarray(at, at + GAP).every(isPadding);
  const afterItems = end || wrapperLength(bytes);
  while (end < bytes.length && !(pieces.length && isGapAt(end))) end++;
  const unread = concat(...[...between, bytes.subarray(afterItems, end)].map(withoutPadding));
  return { pieces, end, unread };
}

/** `ours` is the file as we wrote it, and `indexed` the tags that the card's index puts in it. */
export function salvage(bytes: Uint8Array, ours: Piece[] = [], indexed: Hex[] = []): Salvage {
  const wrapper = wrapperOf(parseTlv(bytes));
  const inner = wrapper?.inner;
  if (
    wrapper &&
    inner &&
    !isBroken(wrapper) &&
    inner.end === endOf(wrapper) &&
    !inner.objects.some(isBroken)
  ) {
    const pieces = inner.objects.map((object) => pieceOf(bytes, object));
    // A wrong length can happen to add up, by swallowing the next item or by leaving the last ones outside.
    const missed = indexed.filter((tag) => !pieces.some((piece) => piece.tag === tag));
    const found = missed.length ? search(bytes, ours, indexed).pieces : [];
    if (!found.some(({ tag }) => missed.includes(tag)))
      return { pieces, isWhole: true, end: inner.end, unread: new Uint8Array() };
  }
  return { ...search(bytes, ours, indexed), isWhole: false };
}

/** From the first byte after `end` that is not padding, to the end of the file. */
export function tailOf(bytes: Uint8Array, end: number): Uint8Array {
  const start = bytes.findIndex((byte, at) => at >= end && !isPadding(byte));
  return bytes.subarray(start < 0 ? bytes.length : start);
}
