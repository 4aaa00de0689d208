import { inGroupsOfFour } from '../../shared/words';
import { secureRandom } from '../crypto/random';
import type { Vault } from './vault';

export const RECOVERY_LOCK = 'recovery';

/** Crockford's: no I, L, O or U to misread. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
/** 140 bits. */
const LENGTH = 28;

export function newRecoveryCode(): string {
  return inGroupsOfFour(
    Array.from(secureRandom(LENGTH), (byte) => ALPHABET[byte % ALPHABET.length]).join(''),
  );
}

/** A code copied by hand, as it was meant. */
export function canonicalCode(typed: string): string {
  return typed.toUpperCase().replace(/[\s-]/g, '').replace(/[IL]/g, '1').replaceAll('O', '0');
}

/** Any earlier code stops working. */
export async function setRecoveryCode(vault: Vault, code: string): Promise<void> {
  vault.save({}, { putLock: await vault.newLock(RECOVERY_LOCK, '', canonicalCode(code)) });
}

export function hasRecoveryCode(vault: Vault): boolean {
  return vault.locks.some(({ id }) => id === RECOVERY_LOCK);
}
