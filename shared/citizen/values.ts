import { hexNumber, toHex } from '../bytes';
import { dateInWords, realDate } from '../dates';
import { FORMATS, type Format } from './profile';
import { between, endOf, type Span } from './tlv';

/** A format byte and the data after it. */
export interface Value extends Span {
  /** Undefined for a format byte that the standard does not define, or where there is none. */
  format?: Format;
  formatByte?: number;
  /** Text, digits or an ISO date. Hex where the data cannot be read as its format. */
  text: string;
  /** Why it cannot. It never quotes the data, which may be personal. */
  flaw?: string;
}

function interpret(format: Format, data: Uint8Array): Pick<Value, 'text' | 'flaw'> {
  const hex = toHex(data);
  if (format === 'ascii') {
    const stray = data.find((byte) => byte < 0x20 || byte > 0x7e);
    if (stray !== undefined)
      return { text: hex, flaw: `has the byte ${hexNumber(stray)}, which is not printable ASCII` };
    return { text: Array.from(data, (byte) => String.fromCharCode(byte)).join('') };
  }
  if (format === 'bcd')
    return /^\d*F?$/.test(hex)
      ? { text: hex.replace('F', '') }
      : { text: hex, flaw: 'has a digit over 9, so it is not BCD' };
  const [, year, month, day] = /^(\d{4})(\d\d)(\d\d)$/.exec(hex) ?? [];
  const date = year && realDate(Number(year), Number(month), Number(day));
  return date ? { text: date } : { text: hex, flaw: 'is not a real date in four BCD bytes, year first' };
}

export function decodeValue(bytes: Uint8Array, span: Span): Value {
  if (!span.length) return { ...span, text: '' };
  const formatByte = bytes[span.offset]!;
  const format = FORMATS[formatByte];
  const data = bytes.subarray(span.offset + 1, endOf(span));
  return { ...span, format, formatByte, ...(format ? interpret(format, data) : { text: toHex(data) }) };
}

/** For people: dates in words. */
export function shownValue({ format, text, flaw }: Value): string {
  return format === 'date' && !flaw ? dateInWords(text) : text;
}

export type Elementary = { value: Value } | { stopped: string };

/** Standard 2.3.4: a length, a format byte, the data, then padding. */
export function decodeElementary(bytes: Uint8Array): Elementary {
  const [length] = bytes;
  if (!length)
    return { stopped: length === 0 ? 'its length is 00, so nothing has been written' : 'it is empty' };
  if (length >= bytes.length)
    return { stopped: `its length claims ${length} bytes, with only ${bytes.length - 1} after it` };
  return { value: decodeValue(bytes, between(1, 1 + length)) };
}
