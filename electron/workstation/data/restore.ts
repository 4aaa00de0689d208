import { copyFileSync, existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { sql } from 'kysely';
import { fromHex } from '../../../shared/bytes';
import { localDate, localTime } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import type { RestorePreview } from '../../../shared/ipc/data/types';
import { counted, inGroupsOfFour } from '../../../shared/words';
import { mergedKeys } from '../../keys/key-export';
import { readSealed } from '../../keys/sealed-stream';
import { Vault } from '../../keys/vault';
import { tokensHolding } from '../../keys/vault-contents';
import { carryForward, type GivenTwice } from '../../register/carry-forward';
import { insertBatch, type Batch } from '../../register/copy';
import { dropInvitations, revokeAgain } from '../../register/desks';
import { migrate } from '../../register/migrations';
import { lastNumbers, spendUpTo } from '../../register/numbers';
import { lastEntry } from '../../register/parting';
import { Register } from '../../register/register';
import { openSqlite } from '../../register/sqlite';
import { writing, type Actor } from '../../register/transaction';
import { removeLines } from '../../register/waiting';
import { removeWhenFree } from '../../storage/renames';
import { actorAt, today, type Premises } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { UNWATCHED, type Report } from '../app/long-work';
import { BACKUP_FORMAT, countKeys, type BackupOpening } from './backup';
import { isClaimed } from './claims';
import { homePath } from './home';
import { lastNumbersFrom, numberQuestions } from './last-numbers';
import { presentDesk, type PresentDesk } from './present-desk';
import { requireNotBranch, requireNotServing } from './standing';
import { beginStage, changePlaces } from './swap';
import { witnessIn } from './witness-file';

export interface RestoreRequest {
  path: string;
  passphrase: string;
  /** An administrator. Without one, only a desk that is new or damaged is restored over. */
  signedIn?: LiveIssuer;
  report?: Report;
}

type Merged = Awaited<ReturnType<typeof carryForward>>;

/** The whole desk, built beside the present one. */
interface Staged {
  preview: RestorePreview;
  register: Register;
  backup: Vault;
  present: PresentDesk;
  merged?: Merged;
  /** The present log's last entry, from before anything was carried forward. */
  lastSeen?: string;
}

async function lastHash(register: Register | undefined): Promise<string | undefined> {
  return (await register?.audit.list({}, 1).catch(() => []))?.[0]?.hash;
}

/** What goes back to how it was, since it is not carried forward. */
async function undoneBy(restored: Register, present: Register, premises: Premises): Promise<string[]> {
  const kept = new Set((await restored.schemes.published()).map(({ digest }) => digest));
  const versions = (await present.schemes.published()).filter(({ digest }) => !kept.has(digest));
  const [then, now] = await Promise.all(
    [restored, present].map(async ({ holders, schemes }) => ({
      months: (await holders.retention(today(premises))).months,
      draft: await schemes.draft(),
    })),
  );
  return [
    ...versions.map(({ scheme }) => `Publishing version ${scheme.version} of ${scheme.name}`),
    ...(then!.months === now!.months ? [] : ['The change to the retention period']),
    ...(then!.draft === now!.draft ? [] : ['Work on the draft scheme']),
  ];
}

/** A register has room for only one card of a number, and the one left out could never be put on the hotlist. */
function cannotMerge([first, ...more]: GivenTwice[]): Failure {
  const { cardNumber, here, inBackup } = first!;
  const others = more.length ? ` The same goes for ${counted(more.length, 'other number')}.` : '';
  return new Failure(
    'conflict',
    `Card number ${inGroupsOfFour(cardNumber)} was given twice: to ${here} here, and to ${inBackup} in the backup.${others} The two cannot be merged, and nothing was changed. Take back the cards that were issued here, and restore this backup into a new data folder.`,
  );
}

function operatorsNotIn(backup: Vault, present: Vault | undefined): string[] {
  const ids = new Set(backup.contents.operators.map(({ id }) => id));
  return present?.contents.operators.flatMap(({ id, name }) => (ids.has(id) ? [] : name)) ?? [];
}

async function withStaged<T>(
  premises: Premises,
  request: RestoreRequest,
  use: (staged: Staged) => Promise<T>,
): Promise<T> {
  const { path, passphrase, signedIn, report = UNWATCHED } = request;
  requireNotBranch(premises.home);
  const stage = beginStage(premises.home);
  const pieces = readSealed(path, BACKUP_FORMAT, passphrase, (fraction) => report(fraction));
  const opened: (Register | undefined)[] = [];
  try {
    const opening = (await pieces.next()).value as BackupOpening;
    const backup = Vault.fromCopy(homePath.vault(stage), opening.vault);
    const present = await presentDesk(premises, backup, signedIn, report);
    opened.push(present.register);
    const key = fromHex(backup.contents.registerKey);
    // Rows go into the tables as they were then, and are migrated like any other older register.
    const db = await openSqlite(homePath.liveRegister(stage), key, { version: opening.registerVersion });
    const register = new Register(db, key, witnessIn(stage));
    opened.push(register);
    // It is flushed once, at the end, off this thread.
    await sql`pragma synchronous = OFF`.execute(db);
    for await (const batch of pieces) await insertBatch(db, batch as Batch);
    await migrate(db, 'sqlite');
    await dropInvitations(db);

    const made = await lastEntry(db);
    const lastSeen = await lastHash(present.register);
    const merged =
      present.register &&
      (await carryForward(
        present.register.db,
        db,
        register.audit,
        present.state === 'readable',
        premises.now().toISOString(),
        report,
      ));
    const operatorsInDoubt =
      merged && merged.newer !== 'present' ? operatorsNotIn(backup, present.vault) : [];
    const carried = merged && { ...merged.carried, whole: merged.carried.whole && !present.isBroken };
    // In a damaged register, it may only be the damage.
    if (carried?.whole && merged!.givenTwice.size) throw cannotMerge([...merged!.givenTwice.values()]);
    if (present.state !== 'another') {
      const { numbers, revoked } = witnessIn(premises.home).read();
      await spendUpTo(db, numbers);
      await revokeAgain(db, revoked);
      witnessIn(stage).note({ revoked });
    }
    const desksLetIn = (carried?.whole ? [] : await register.desks.list()).flatMap(({ name, state }) =>
      state === 'joined' ? name : [],
    );
    const { keySets } = mergedKeys(present.vault?.contents ?? backup.contents, backup.contents);
    const newestOnCards = await register.cards.newestKeyVersion();
    const connected = present.vault?.contents.tokens?.map(({ label }) => label);
    const tokensToConnect = tokensHolding({ keySets }).filter((label) => !connected?.includes(label));
    const preview: RestorePreview = {
      madeAt: made!.at,
      madeOn: made!.desk,
      present: present.state,
      carried,
      keepsOperators: Boolean(present.vault),
      undone: carried?.whole ? await undoneBy(register, present.register!, premises) : [],
      missingKeyVersion: newestOnCards > (keySets[0]?.version ?? 0) ? newestOnCards : undefined,
      ...(tokensToConnect.length > 0 && { tokensToConnect }),
      ...(operatorsInDoubt.length > 0 && { operatorsInDoubt }),
      ...(desksLetIn.length > 0 && { desksLetIn }),
      numberQuestions: carried?.whole ? [] : await numberQuestions(register),
    };
    return await use({ preview, register, backup, present, merged, lastSeen });
  } finally {
    await pieces.return(undefined);
    for (const register of opened) await register?.close();
    // Unless it is all that is left, for the next start to put in place.
    if (existsSync(homePath.live(premises.home)) || !existsSync(homePath.vault(stage))) removeWhenFree(stage);
  }
}

/** Does all that a restore would, beside the desk, and throws it away. */
export function previewRestore(premises: Premises, request: RestoreRequest): Promise<RestorePreview> {
  return withStaged(premises, request, async ({ preview }) => preview);
}

function requireNoOtherWindow(home: string): void {
  requireNotServing(home);
  if (isClaimed(home))
    throw new Failure(
      'busy',
      'Cardwright is open in another window or login, and would stay on the old register. Close it first.',
    );
}

/** The register that is set aside must not keep people whom the backup has had erased. */
async function eraseFrom(
  { db, holders }: Register,
  { erased, erasedLines }: Merged,
  by: Actor,
): Promise<void> {
  await holders.eraseAnyOf(erased, by);
  await writing(db, (transaction) => removeLines(transaction, erasedLines));
}

async function flush(path: string): Promise<void> {
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}

/** A wrong or damaged file changes nothing. `signOut` must close the present register. What was there is set aside. */
export function restore(
  premises: Premises,
  request: RestoreRequest & { lastNumbers?: string[] },
  signOut: () => Promise<void>,
): Promise<RestorePreview & { setAside?: string }> {
  return withStaged(premises, request, async ({ preview, register, backup, present, merged, lastSeen }) => {
    const stage = homePath.restoring(premises.home);
    await spendUpTo(register.db, lastNumbersFrom(preview.numberQuestions, request.lastNumbers ?? []));
    witnessIn(stage).note({ numbers: await lastNumbers(register.db) });
    const by = request.signedIn?.actor() ?? actorAt(premises, 'Nobody signed in');
    const made = new Date(preview.madeAt);
    await register.audit.record(by, {
      action: 'restored',
      detail: `made ${localDate(made)} at ${localTime(made)}`,
    });
    await register.close();
    await flush(homePath.liveRegister(stage));

    requireNoOtherWindow(premises.home);
    await signOut();
    if (present.state === 'readable' && lastSeen !== (await lastHash(present.register)))
      throw new Failure(
        'conflict',
        'The register was used while the backup was being read. Nothing was changed: try again.',
      );
    // A damaged one is named at each later erasure.
    if (present.state === 'readable') await eraseFrom(present.register!, merged!, by).catch(() => undefined);
    await present.register?.close();
    const vault = (present.vault ?? backup).movedTo(homePath.vault(stage));
    const [own, given] = [
      present.vault?.contents.lastBackup,
      { at: preview.madeAt, keys: countKeys(backup.contents) },
    ];
    const lastBackup = own && own.at > given.at ? own : given;
    vault.save({ ...mergedKeys(vault.contents, backup.contents), server: undefined, lastBackup });
    // A restore must not end a lock-out.
    if (present.vault && existsSync(homePath.tries(premises.home)))
      copyFileSync(homePath.tries(premises.home), homePath.tries(stage));
    return { ...preview, setAside: changePlaces(premises.home, premises.now()) };
  });
}
