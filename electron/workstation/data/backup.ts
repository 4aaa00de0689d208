import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fromHex } from '../../../shared/bytes';
import type { StoredFormat } from '../../../shared/schemas';
import { mergeKeys } from '../../keys/key-export';
import { lockedSchema, requireStrong, type Locked } from '../../keys/passphrase';
import { readSealed, writeSealed } from '../../keys/sealed-stream';
import { Vault, type VaultCopy } from '../../keys/vault';
import { everyRow, insertBatch, type Batch } from '../../register/copy';
import { migrate, REGISTER_VERSION } from '../../register/migrations';
import { Register } from '../../register/register';
import { openSqlite } from '../../register/sqlite';
import type { Db } from '../../register/tables';
import { writing } from '../../register/transaction';
import { removeWhenFree, renameWhenFree } from '../../storage/renames';
import { fileFailure } from '../../storage/text-file';
import { actorAt, type Premises } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { homePath } from './home';

const FORMAT: StoredFormat<Locked> = {
  id: 'cardwright-backup',
  version: 1,
  noun: 'backup',
  body: lockedSchema,
};

/** The first piece of a backup. The rest are batches of rows. */
interface Opening {
  registerVersion: number;
  vault: VaultCopy;
}

export async function backUp(
  issuer: LiveIssuer,
  path: string,
  passphrase: string,
  cost?: number,
): Promise<void> {
  requireStrong(passphrase);
  await issuer.register.audit.record(issuer.actor(), { action: 'exported', detail: 'backup' });
  await writeSealed(path, FORMAT, { passphrase, cost }, (add) =>
    writing(issuer.register.db, async (snapshot) => {
      await add({ registerVersion: REGISTER_VERSION, vault: issuer.vault.copy() } satisfies Opening);
      for await (const batch of everyRow(snapshot)) await add(batch);
    }),
  );
}

/** Cards issued since the backup are still out there, so their numbers and keys must outlive it. */
async function carryForward(present: LiveIssuer, vault: Vault, restored: Db): Promise<void> {
  if (present.vault.contents.registerKey !== vault.contents.registerKey) return;
  mergeKeys(vault, present.vault.contents);
  await writing(restored, async (transaction) => {
    for await (const { rows } of everyRow(present.register.db, ['cards', 'spent_numbers'])) {
      const numbers = rows.map((row) => ({ card_number: row.card_number as string }));
      await transaction
        .insertInto('spent_numbers')
        .values(numbers)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
  });
}

async function unpack(
  premises: Premises,
  stage: string,
  path: string,
  passphrase: string,
  present?: LiveIssuer,
): Promise<void> {
  const pieces = readSealed(path, FORMAT, passphrase);
  let db: Db | undefined;
  try {
    const opening = (await pieces.next()).value as Opening;
    const vault = Vault.fromCopy(homePath.vault(stage), opening.vault);
    const key = fromHex(vault.contents.registerKey);
    // Rows go into the tables as they were then, and are migrated like any other older register.
    db = await openSqlite(homePath.liveRegister(stage), key, { version: opening.registerVersion });
    await writing(db, async (transaction) => {
      for await (const batch of pieces) await insertBatch(transaction, batch as Batch);
    });
    await migrate(db, 'sqlite');
    if (present && !present.offline) await carryForward(present, vault, db);
    const by = present?.actor() ?? actorAt(premises, 'Set-up');
    await new Register(db, key).audit.record(by, { action: 'restored' });
    vault.save({ server: undefined });
  } finally {
    await pieces.return(undefined);
    await db?.destroy();
  }
}

function changePlaces(restored: string, live: string, aside: string): void {
  try {
    if (existsSync(live)) renameWhenFree(live, aside);
    renameWhenFree(restored, live);
  } catch (error) {
    if (existsSync(aside)) renameWhenFree(aside, live);
    throw fileFailure('replace', live, error);
  }
}

/**
 * Builds the whole desk beside the present one, and only then changes places with it, so a wrong or damaged file
 * changes nothing. `signOut` is called in between. What was there is kept, in a folder of its own.
 */
export async function restore(
  premises: Premises,
  path: string,
  passphrase: string,
  present: LiveIssuer | undefined,
  signOut: () => Promise<void>,
): Promise<void> {
  const { home, now } = premises;
  const stage = join(home, 'restoring');
  const liveOf = (folder: string): string => dirname(homePath.vault(folder));
  removeWhenFree(stage);
  try {
    await unpack(premises, stage, path, passphrase, present);
    await signOut();
    changePlaces(
      liveOf(stage),
      liveOf(home),
      `${liveOf(home)}-before-${now().toISOString().replace(/\D/g, '')}`,
    );
  } finally {
    removeWhenFree(stage);
  }
}
