import { createCipheriv, createDecipheriv } from 'node:crypto';
import { cbc } from '@noble/ciphers/aes.js';
import { concat, padTo, roundUp } from '../../shared/bytes';
import type { CardKey } from './card-key';

/** CBC without padding. The IV is zero unless given, so one block alone is the bare cipher. */
export interface Encipherer {
  blockSize: number;
  encrypt(data: Uint8Array, iv?: Uint8Array): Uint8Array;
}

export interface Cipher extends Encipherer {
  decrypt(data: Uint8Array, iv?: Uint8Array): Uint8Array;
}

export function cipherFor({ type, bytes }: CardKey): Cipher {
  return type === 'aes'
    ? aes(bytes)
    : tripleDes(type === '3des' ? concat(bytes, bytes.subarray(0, 8)) : bytes);
}

function aes(key: Uint8Array): Cipher {
  const mode = (iv: Uint8Array = new Uint8Array(16)): ReturnType<typeof cbc> =>
    cbc(key, iv, { disablePadding: true });
  return {
    blockSize: 16,
    encrypt: (data, iv) => mode(iv).encrypt(data),
    decrypt: (data, iv) => mode(iv).decrypt(data),
  };
}

function tripleDes(key: Uint8Array): Cipher {
  const run =
    (create: typeof createCipheriv | typeof createDecipheriv): Cipher['encrypt'] =>
    (data, iv = new Uint8Array(8)) => {
      const engine = (create as typeof createCipheriv)('des-ede3-cbc', key, iv).setAutoPadding(false);
      return concat(engine.update(data), engine.final());
    };
  return { blockSize: 8, encrypt: run(createCipheriv), decrypt: run(createDecipheriv) };
}

export function zeroPad(data: Uint8Array, { blockSize }: Encipherer): Uint8Array {
  return padTo(data, roundUp(data.length, blockSize));
}

export function lastBlock(data: Uint8Array, { blockSize }: Encipherer): Uint8Array {
  return data.slice(-blockSize);
}
