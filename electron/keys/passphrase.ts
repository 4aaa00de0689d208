import { scrypt } from 'node:crypto';
import * as z from 'zod';
import { asciiBytes, fromHex, toHex } from '../../shared/bytes';
import { fieldFailure } from '../../shared/errors';
import { SHORTEST_PASSPHRASE } from '../../shared/ipc/access';
import { hexBytes } from '../../shared/schemas';
import { secureRandom } from '../crypto/random';
import { seal, unseal } from '../crypto/seal';

/** scrypt's N is two to this power: 128 MB and about a third of a second a guess. */
export const USUAL_COST = 17;

/** Something sealed under a passphrase. The cost is bounded so that a file cannot ask for all our memory. */
export const lockedSchema = z.object({
  cost: z.int().min(10).max(20),
  salt: hexBytes(16),
  sealed: hexBytes(),
});
export type Locked = z.infer<typeof lockedSchema>;

function stretch(passphrase: string, salt: string, cost: number): Promise<Uint8Array> {
  return new Promise((resolve, reject) =>
    // Normalised, since keyboards differ in how they compose an accent.
    scrypt(
      passphrase.normalize('NFKC'),
      fromHex(salt),
      32,
      { N: 2 ** cost, r: 8, p: 1, maxmem: 2 ** (cost + 11) },
      (error, key) => (error ? reject(error) : resolve(Uint8Array.from(key))),
    ),
  );
}

export async function lock(
  secret: Uint8Array,
  passphrase: string,
  context: string,
  cost = USUAL_COST,
): Promise<Locked> {
  const salt = toHex(secureRandom(16));
  return {
    cost,
    salt,
    sealed: toHex(seal(await stretch(passphrase, salt, cost), secret, asciiBytes(context))),
  };
}

/** Undefined for a wrong passphrase or a damaged seal: the two cannot be told apart. */
export async function unlock(
  { cost, salt, sealed }: Locked,
  passphrase: string,
  context: string,
): Promise<Uint8Array | undefined> {
  const key = await stretch(passphrase, salt, cost);
  try {
    return unseal(key, fromHex(sealed), asciiBytes(context));
  } catch {
    return undefined;
  }
}

export function requireStrong(passphrase: string): void {
  if ([...passphrase.trim()].length < SHORTEST_PASSPHRASE)
    throw fieldFailure(
      'passphrase',
      `The passphrase must be at least ${SHORTEST_PASSPHRASE} characters: three unrelated words will do`,
    );
  if (
    new Set(passphrase).size < 6 ||
    /^(password|passphrase|qwertyuiop|0?123456789)[\d\W]*$/i.test(passphrase)
  )
    throw fieldFailure('passphrase', 'That passphrase is too easy to guess');
}
