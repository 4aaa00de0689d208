import { concat, equalBytes, fromHex, toHex, type Hex } from '../../shared/bytes';
import { cardKey, type CardKey } from '../crypto/card-key';
import { seal, subkey, unseal } from '../crypto/seal';
import { derive } from './derive';
import type { Keyring, KeySet } from './keyring';

/** A PIN's key under either cipher, since a service added later may use the other. */
export type PinKeys = Record<'3des' | 'aes', CardKey>;

export function pinInput(uid: Hex, pin: string): Uint8Array {
  return fromHex(uid + pin.padEnd(16, 'F'));
}

export function derivePinKeys(set: KeySet, uid: Hex, pin: string): PinKeys {
  const input = pinInput(uid, pin);
  return { '3des': derive(set, set.pin, '3des', input), aes: derive(set, set.pin, 'aes', input) };
}

export function samePin(a: PinKeys | undefined, b: PinKeys | undefined): boolean {
  return a && b ? equalBytes(a.aes.bytes, b.aes.bytes) : a === b;
}

function sealingKey({ registerKey }: Keyring): Uint8Array {
  return subkey(registerKey, 'pin keys');
}

/** ChangeKey needs the old key, so without these a forgotten PIN could never be reset. */
export function sealPinKeys(keyring: Keyring, uid: Hex, keys: PinKeys): Hex {
  const secret = concat(keys['3des'].bytes, keys.aes.bytes, [keys.aes.version]);
  return toHex(seal(sealingKey(keyring), secret, fromHex(uid)));
}

export function unsealPinKeys(keyring: Keyring, uid: Hex, sealed: Hex): PinKeys {
  const secret = unseal(sealingKey(keyring), fromHex(sealed), fromHex(uid));
  return {
    '3des': cardKey('3des', secret.slice(0, 16)),
    aes: cardKey('aes', secret.slice(16, 32), secret[32]),
  };
}
