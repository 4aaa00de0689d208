import {
  createHash,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
} from 'node:crypto';
import { asciiBytes, fromHex, toHex } from '../../../shared/bytes';
import { seal, subkey, unseal } from '../../crypto/seal';
import type { Issuer } from '../accounts/issuer';

const PURPOSE = 'head office key';

/** The key by which desks know head office. It is kept in the register, sealed, so a backup has it too. */
export async function officeKey({
  register,
  keyring,
}: Pick<Issuer, 'register' | 'keyring'>): Promise<KeyObject> {
  const [key, context] = [subkey(keyring.registerKey, PURPOSE), asciiBytes(PURPOSE)];
  const sealed = await register.desks.officeKey(() => {
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    return toHex(seal(key, privateKey.export({ type: 'pkcs8', format: 'der' }), context));
  });
  return createPrivateKey({
    key: Buffer.from(unseal(key, fromHex(sealed), context)),
    type: 'pkcs8',
    format: 'der',
  });
}

export function publicPart(key: KeyObject): Buffer {
  return (key.type === 'public' ? key : createPublicKey(key)).export({ type: 'spki', format: 'der' });
}

export function pinOf(key: KeyObject): string {
  return createHash('sha256').update(publicPart(key)).digest('hex');
}
