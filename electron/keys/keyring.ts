import { asciiBytes, type Hex } from '../../shared/bytes';
import { PRACTICE_CLASSIC_KEY, type ClassicKey } from '../../shared/classic/keys';
import { Failure } from '../../shared/errors';
import { factoryKey, type CardKey } from '../crypto/card-key';
import { subkey } from '../crypto/seal';
import type { Master } from './master';

/** One generation of master keys. Its version is written into every key derived from it. */
export interface KeySet {
  version: number;
  systemId: Uint8Array;
  card: Master;
  application: Master;
  write: Master;
  pin: Master;
  /** Undefined in a version made before there was one, until an administrator adds it. */
  check?: Master;
  /** Undefined for a service that has been given no key yet. */
  proprietary(usid: Hex): Master | undefined;
}

export interface Keyring {
  /** Newest first: new cards get the first, and the rest keep older cards usable. */
  sets: KeySet[];
  /** The card key of a supplier's cards. It is the same on each. */
  transportKey?: CardKey;
  /** For reading the scheme's older cards. */
  classicKeys: ClassicKey[];
  /** Encrypts the register, and seals the PIN keys within it. */
  registerKey: Uint8Array;
}

export function keySetOf({ sets }: Keyring, version: number): KeySet | undefined {
  return sets.find((set) => set.version === version);
}

export function currentKeySet({ sets: [current] }: Keyring): KeySet {
  if (!current)
    throw new Failure(
      'no-live-keys',
      'This desk has no master keys yet. An administrator must finish setting it up.',
    );
  return current;
}

export const PRACTICE_MASTERS = {
  card: asciiBytes('practice-card-01'),
  application: asciiBytes('practice-appl-01'),
  write: asciiBytes('practice-writ-01'),
  pin: asciiBytes('practice-pins-01'),
  check: asciiBytes('practice-chek-01'),
  proprietary: asciiBytes('practice-prop-01'),
};

/** Public, and so no protection: practice only goes through the same motions as live use. */
export const PRACTICE_KEYRING: Keyring = {
  sets: [
    {
      ...PRACTICE_MASTERS,
      version: 1,
      systemId: asciiBytes('PRAC'),
      proprietary: () => PRACTICE_MASTERS.proprietary,
    },
  ],
  transportKey: factoryKey('3des'),
  classicKeys: [PRACTICE_CLASSIC_KEY],
  registerKey: subkey(asciiBytes('practice-regi-01'), 'register'),
};

export function missingKeys(version: number): Failure {
  return new Failure(
    'no-live-keys',
    `This card has keys of version ${version}, which this desk does not hold. Import them.`,
  );
}
