import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { asciiBytes, concat } from '../../shared/bytes';
import { secureRandom } from './random';

const NONCE_LENGTH = 24;

/** Gives each use of one secret a key of its own. */
export function subkey(secret: Uint8Array, purpose: string): Uint8Array {
  return hkdf(sha256, secret, undefined, asciiBytes(purpose), 32);
}

/** `context` ties the sealed bytes to their place, so they cannot be moved to another. */
export function seal(key: Uint8Array, secret: Uint8Array, parts: Uint8Array): Uint8Array {
  const nonce = secureRandom(NONCE_LENGTH);
  return concat(nonce, xchacha20poly1305(key, nonce, parts).encrypt(secret));
}

export function unseal(key: Uint8Array, sealed: Uint8Array, parts: Uint8Array): Uint8Array {
  return xchacha20poly1305(key, sealed.subarray(0, NONCE_LENGTH), parts).decrypt(
    sealed.subarray(NONCE_LENGTH),
  );
}
