import { resolve, sep } from 'node:path';
import { fromHex } from '../../../shared/bytes';
import { Failure } from '../../../shared/errors';
import type { BackupView } from '../../../shared/ipc/data/types';
import type { StoredFormat } from '../../../shared/schemas';
import { lockedSchema, requireStrong, type Locked } from '../../keys/passphrase';
import { writeSealed } from '../../keys/sealed-stream';
import type { VaultCopy } from '../../keys/vault';
import { formatFor, tokensHolding, type Contents, type Secrets } from '../../keys/vault-contents';
import { everyRow, TABLE_NAMES } from '../../register/copy';
import { REGISTER_VERSION } from '../../register/migrations';
import { withFileSnapshot, withServerSnapshot } from '../../register/snapshot';
import type { Db } from '../../register/tables';
import type { Premises } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { UNWATCHED } from '../app/long-work';
import { homePath } from './home';

export const BACKUP_FORMAT: StoredFormat<Locked> = {
  id: 'cardwright-backup',
  version: 2,
  noun: 'backup',
  body: lockedSchema,
};

/** The first piece of a backup. The rest are batches of rows. */
export interface BackupOpening {
  registerVersion: number;
  vault: VaultCopy;
}

/** Whoever has the vault and the register open: an operator, or head office itself. */
export type Keeper = Pick<LiveIssuer, 'vault' | 'register' | 'actor' | 'now' | 'offline'>;

const OLD_AFTER_MS = 7 * 24 * 60 * 60_000;

/** Keys are only ever added, so a larger count means that a backup lacks some. */
export function countKeys({ keySets, transportKey }: Secrets): number {
  return keySets.flatMap(({ masters }) => Object.keys(masters)).length + (transportKey ? 1 : 0);
}

export function backupView(contents: Contents, now: Date): BackupView {
  const { lastBackup, dailyBackup } = contents;
  const tokens = tokensHolding(contents);
  const isOld = lastBackup && now.getTime() - Date.parse(lastBackup.at) > OLD_AFTER_MS;
  return {
    lastAt: lastBackup?.at,
    dailyFolder: dailyBackup?.folder,
    ...(tokens.length > 0 && { tokens }),
    need: !lastBackup ? 'first' : lastBackup.keys < countKeys(contents) ? 'keys' : isOld ? 'old' : undefined,
  };
}

export function isInside(home: string, path: string): boolean {
  const [folder, given] = [home, path].map((name) => `${resolve(name).toLowerCase()}${sep}`);
  return given!.startsWith(folder!);
}

export function requireOutside(home: string, path: string): void {
  if (isInside(home, path))
    throw new Failure(
      'bad-input',
      'A backup in the data folder would be lost with it. Choose another place.',
    );
}

/** Every row is checked as it is read, and the file at `path` is replaced only by a whole backup. */
export async function backUp(
  premises: Premises,
  issuer: Keeper,
  path: string,
  passphrase: string,
  report = UNWATCHED,
): Promise<void> {
  const { home, passphraseCost: cost } = premises;
  const { register, vault } = issuer;
  requireStrong(passphrase);
  requireOutside(home, path);
  const by = issuer.actor();
  await register.audit.record(by, { action: 'exported', detail: 'backup' });
  const keys = countKeys(vault.contents);
  const save = (snapshot: Db): Promise<void> =>
    writeSealed(path, formatFor(BACKUP_FORMAT, vault.contents), { passphrase, cost }, async (add) => {
      await add({ registerVersion: REGISTER_VERSION, vault: vault.copy() } satisfies BackupOpening);
      for await (const batch of everyRow(snapshot)) {
        await add(batch);
        report(TABLE_NAMES.indexOf(batch.table) / TABLE_NAMES.length);
      }
    });
  const file = {
    path: homePath.liveRegister(home),
    copy: homePath.snapshot(home),
    check: premises.checkFile,
    key: fromHex(vault.contents.registerKey),
  };
  try {
    await (vault.contents.server
      ? withServerSnapshot(register.db, save)
      : withFileSnapshot(register.db, file, save));
  } catch (error) {
    // The register may be what has failed.
    await register.audit.record(issuer.actor(), { action: 'not-exported', detail: 'backup' }).catch(() => {});
    throw error;
  }
  try {
    vault.refresh();
    vault.save({ lastBackup: { at: by.at, keys } });
  } catch {
    // The backup is made, which matters most when the vault is what is damaged.
  }
}
