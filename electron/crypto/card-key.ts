import { concat, equalBytes } from '../../shared/bytes';
import type { KeyType } from '../../shared/card/image';

/** `3des` covers single DES too: it is 16 bytes whose halves are equal. */
export interface CardKey {
  type: KeyType;
  bytes: Uint8Array;
  /** For DES types this repeats the low bits of the first eight bytes. */
  version: number;
}

export const KEY_LENGTH: Record<KeyType, number> = { '3des': 16, '3k3des': 24, aes: 16 };

export function cardKey(type: KeyType, bytes: Uint8Array, aesVersion = 0): CardKey {
  if (bytes.length !== KEY_LENGTH[type]) {
    throw new RangeError(`A ${type} key needs ${KEY_LENGTH[type]} bytes, not ${bytes.length}`);
  }
  const version =
    type === 'aes' ? aesVersion : bytes.subarray(0, 8).reduce((bits, byte) => (bits << 1) | (byte & 1), 0);
  return { type, bytes, version };
}

export function factoryKey(type: KeyType): CardKey {
  return cardKey(type, new Uint8Array(KEY_LENGTH[type]));
}

export function sameKey(a: CardKey, b: CardKey): boolean {
  return a.type === b.type && a.version === b.version && equalBytes(a.bytes, b.bytes);
}

export function withVersion({ type, bytes }: CardKey, version: number): CardKey {
  if (type === 'aes') return cardKey(type, bytes, version);
  return cardKey(
    type,
    bytes.map((byte, at) => (at < 8 ? (byte & 0xfe) | ((version >> (7 - at)) & 1) : byte)),
  );
}

/** The card's test for single DES includes the version bits. */
function isSingleDes({ type, bytes }: CardKey): boolean {
  return type === '3des' && equalBytes(bytes.subarray(0, 8), bytes.subarray(8));
}

export function challengeLength(type: KeyType): number {
  return type === '3des' ? 8 : 16;
}

export function sessionKey(key: CardKey, rndA: Uint8Array, rndB: Uint8Array): CardKey {
  const offsets = { '3des': [0, isSingleDes(key) ? 0 : 4], '3k3des': [0, 6, 12], aes: [0, 12] }[key.type];
  return cardKey(
    key.type,
    concat(...offsets.flatMap((at) => [rndA.subarray(at, at + 4), rndB.subarray(at, at + 4)])),
  );
}
