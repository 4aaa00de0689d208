import * as z from 'zod';
import { asciiBytes, fromHex } from '../../shared/bytes';
import { classicKeySchema } from '../../shared/classic/keys';
import { ROLES } from '../../shared/ipc/access';
import { hexBytes, type StoredFormat } from '../../shared/schemas';
import { cardKey } from '../crypto/card-key';
import type { Keyring } from './keyring';
import type { Master } from './master';
import { isInToken, storedMasterSchema, type StoredMaster, type TokenKey } from './stored-master';
import { notConnected } from './token/failures';

const master = storedMasterSchema;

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
  transportKey: z.object({ type: z.enum(['3des', 'aes']), key: hexBytes(16) }).optional(),
  classicKeys: z.array(classicKeySchema).optional(),
});

/** How this computer reaches a token. A PIN that the token has refused is taken out. */
const connectionSchema = z.object({ label: z.string(), module: z.string(), pin: z.string().optional() });

export const contentsSchema = secretsSchema.extend({
  /** In no backup or sealed key file, so that no file can name a library to load, or bring back an old PIN. */
  tokens: z.array(connectionSchema).optional(),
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
export type Connection = z.infer<typeof connectionSchema>;

export function mastersOf({ keySets }: Pick<Secrets, 'keySets'>): StoredMaster[] {
  return keySets.flatMap(({ masters }) => Object.values(masters));
}

export function tokenKeysOf(secrets: Pick<Secrets, 'keySets'>): TokenKey[] {
  return mastersOf(secrets).filter(isInToken);
}

/** The labels of the tokens that hold any of these keys. */
export function tokensHolding(secrets: Pick<Secrets, 'keySets'>): string[] {
  return [...new Set(tokenKeysOf(secrets).map(({ token }) => token))];
}

export function withMasters(set: StoredKeySet, change: (master: StoredMaster) => StoredMaster): StoredKeySet {
  const changed = Object.entries(set.masters).map(([role, stored]) => [role, change(stored)]);
  return { ...set, masters: Object.fromEntries(changed) };
}

/** Version 2 of a vault, backup or sealed key file has keys in a token. Any other stays 1, for older releases to open. */
export function formatFor<T>(format: StoredFormat<T>, secrets: Secrets): StoredFormat<T> {
  return { ...format, version: tokenKeysOf(secrets).length ? 2 : 1 };
}

function outOfReach({ token }: TokenKey): Master {
  return () => {
    throw notConnected(token);
  };
}

export function keyringOf(
  { registerKey, keySets, transportKey, classicKeys = [] }: Secrets,
  inToken = outOfReach,
): Keyring {
  const usable = (stored: StoredMaster): Master => (isInToken(stored) ? inToken(stored) : fromHex(stored));
  const ifMade = (stored?: StoredMaster): Master | undefined => (stored ? usable(stored) : undefined);
  return {
    classicKeys,
    registerKey: fromHex(registerKey),
    transportKey: transportKey && cardKey(transportKey.type, fromHex(transportKey.key)),
    sets: keySets.map(({ version, systemId, masters }) => ({
      version,
      systemId: asciiBytes(systemId),
      card: usable(masters.card),
      application: usable(masters.application),
      write: usable(masters.write),
      pin: usable(masters.pin),
      check: ifMade(masters.check),
      proprietary: (usid) => ifMade(masters[`service:${usid}`]),
    })),
  };
}
