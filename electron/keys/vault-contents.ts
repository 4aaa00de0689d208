import * as z from 'zod';
import { asciiBytes, fromHex } from '../../shared/bytes';
import { classicKeySchema } from '../../shared/classic/keys';
import { ROLES } from '../../shared/ipc/access';
import { hexBytes } from '../../shared/schemas';
import { cardKey } from '../crypto/card-key';
import type { Keyring } from './keyring';

const master = hexBytes(16);

const keySetSchema = z.object({
  // 0 is the factory's.
  version: z.int().min(1).max(255),
  createdAt: z.string(),
  systemId: z.string().regex(/^[ -~]{0,4}$/),
  /** By role, `check` among them; a proprietary service's is under `service:` and its USID. */
  masters: z.object({ card: master, application: master, write: master, pin: master }).catchall(master),
});

/** The part of a vault that can be carried to another desk. */
export const secretsSchema = z.object({
  registerKey: hexBytes(32),
  keySets: z.array(keySetSchema),
  transportKey: z.object({ type: z.enum(['3des', 'aes']), key: master }).optional(),
  classicKeys: z.array(classicKeySchema).optional(),
});

export const contentsSchema = secretsSchema.extend({
  operators: z.array(z.object({ id: z.string(), name: z.string(), role: z.enum(ROLES) })),
  idleMinutes: z.int().min(1),
  setupFinished: z.boolean(),
  /** The shared register, if this desk uses one. */
  server: z
    .object({
      host: z.string(),
      port: z.int(),
      database: z.string(),
      user: z.string(),
      password: z.string(),
      certificate: z.string().optional(),
    })
    .optional(),
  /** `keys` counts the keys that it holds. */
  lastBackup: z.object({ at: z.string(), keys: z.int() }).optional(),
  dailyBackup: z.object({ folder: z.string(), passphrase: z.string(), lastOn: z.string() }).optional(),
  /** Sign-ins made while the shared register could not be reached, to be logged when it can. */
  unloggedSignIns: z.array(z.object({ desk: z.string(), operator: z.string(), at: z.string() })).default([]),
});

export type StoredKeySet = z.infer<typeof keySetSchema>;
export type Secrets = z.infer<typeof secretsSchema>;
export type Contents = z.infer<typeof contentsSchema>;

export function keyringOf({ registerKey, keySets, transportKey, classicKeys = [] }: Secrets): Keyring {
  return {
    classicKeys,
    registerKey: fromHex(registerKey),
    transportKey: transportKey && cardKey(transportKey.type, fromHex(transportKey.key)),
    sets: keySets.map(({ version, systemId, masters }) => ({
      version,
      systemId: asciiBytes(systemId),
      card: fromHex(masters.card),
      application: fromHex(masters.application),
      write: fromHex(masters.write),
      pin: fromHex(masters.pin),
      check: masters.check ? fromHex(masters.check) : undefined,
      proprietary: (usid) => (masters[`service:${usid}`] ? fromHex(masters[`service:${usid}`]!) : undefined),
    })),
  };
}
