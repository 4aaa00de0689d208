/** Upper-case hex, two digits a byte, no spaces. */
export type Hex = string;

export function toHex(bytes: Iterable<number>, separator = ''): Hex {
  return Array.from(bytes, (byte) => hexNumber(byte)).join(separator);
}

export function hexNumber(value: number, digits = 2): Hex {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

export function fromHex(hex: string): Uint8Array {
  if (hex.length % 2 || /[^0-9a-f]/i.test(hex)) throw new RangeError('Expected pairs of hex digits');
  return Uint8Array.from({ length: hex.length / 2 }, (_, at) => parseInt(hex.slice(2 * at, 2 * at + 2), 16));
}

export function concat(...parts: ArrayLike<number>[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

/** Never exits early on a differing byte, so it is safe for MACs. */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.reduce((differs, byte, at) => differs | (byte ^ b[at]!), 0) === 0;
}

export function xor(a: Uint8Array, b: Uint8Array): Uint8Array {
  if (a.length !== b.length) throw new RangeError(`Cannot XOR ${a.length} bytes with ${b.length}`);
  return a.map((byte, at) => byte ^ b[at]!);
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function padTo(bytes: Uint8Array, length: number, filler = 0): Uint8Array {
  const padded = new Uint8Array(length).fill(filler);
  padded.set(bytes);
  return padded;
}

export function chunks(bytes: Uint8Array, size: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
    bytes.slice(n * size, (n + 1) * size),
  );
}

export function reversed(bytes: Uint8Array): Uint8Array {
  return Uint8Array.from(bytes).reverse();
}

export function rotateLeft(bytes: Uint8Array): Uint8Array {
  return concat(bytes.subarray(1), bytes.subarray(0, 1));
}

export function toLittleEndian(value: number, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, at) => value >> (8 * at));
}

/** Four bytes come back signed, as value files need. */
export function fromLittleEndian(bytes: Uint8Array, offset: number, length: number): number {
  return bytes.subarray(offset, offset + length).reduce((value, byte, at) => value | (byte << (8 * at)), 0);
}

/** AIDs and rights are written high byte first but travel low byte first. */
export function toWire(hex: Hex): Uint8Array {
  return fromHex(hex).reverse();
}

export function fromWire(bytes: Uint8Array): Hex {
  return toHex(reversed(bytes));
}

export function asciiBytes(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
