import * as z from 'zod';
import { fromHex, type Hex } from '../../shared/bytes';
import { hexBytes } from '../../shared/schemas';
import { checkValue } from './master-keys';

/** A token's key has one cipher, and a master may be asked for either. So each master is two keys there. */
export const MASTER_CIPHERS = ['3des', 'aes'] as const;
export type MasterCipher = (typeof MASTER_CIPHERS)[number];

/** No secret: the token's label, the keys' CKA_ID there, and the check values that they must give. */
const tokenKeySchema = z.object({
  token: z.string().min(1),
  id: hexBytes(16),
  checks: z.object({ '3des': hexBytes(3), aes: hexBytes(3) }),
});

/** A master's bytes, or where it is. */
export const storedMasterSchema = z.union([hexBytes(16), tokenKeySchema]);

export type TokenKey = z.infer<typeof tokenKeySchema>;
export type StoredMaster = z.infer<typeof storedMasterSchema>;

export function isInToken(master: StoredMaster): master is TokenKey {
  return typeof master !== 'string';
}

export function isInVault(master: StoredMaster): master is Hex {
  return typeof master === 'string';
}

export function storedCheck(master: StoredMaster, cipher: MasterCipher): Hex {
  return isInToken(master) ? master.checks[cipher] : checkValue(fromHex(master), cipher);
}

/** Wherever each is kept. */
export function sameMaster(a: StoredMaster, b: StoredMaster): boolean {
  if (isInVault(a) && isInVault(b)) return a === b;
  return MASTER_CIPHERS.every((cipher) => storedCheck(a, cipher) === storedCheck(b, cipher));
}
