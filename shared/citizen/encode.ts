import { asciiBytes, concat, fromHex, type Hex } from '../bytes';
import { FORMATS, type Format } from './profile';

/** An odd number of digits is filled out with F. */
function bcd(digits: string): Uint8Array {
  return fromHex(digits.length % 2 ? `${digits}F` : digits);
}

/** The format byte, then the data. */
export function encodeValue(format: Format, value: string): Uint8Array {
  const data = format === 'ascii' ? asciiBytes(value) : bcd(value.replaceAll('-', ''));
  return concat([FORMATS.indexOf(format)], data);
}

function berLength(length: number): number[] {
  if (length < 0x80) return [length];
  return length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
}

export function encodeTlv(tag: Hex, value: Uint8Array): Uint8Array {
  return concat(fromHex(tag), berLength(value.length), value);
}

/** Standard 2.3.4: a file of one item has a length but no tag. */
export function encodeElementary(format: Format, value: string): Uint8Array {
  const encoded = encodeValue(format, value);
  return concat([encoded.length], encoded);
}
