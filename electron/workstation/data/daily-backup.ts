import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../../shared/errors';
import { wordsOf } from '../../../shared/holder/search-terms';
import { DAILY_BACKUPS_KEPT } from '../../../shared/ipc/data/types';
import { removeWhenFree } from '../../storage/renames';
import { today, type Premises } from '../accounts/issuer';
import type { Report } from '../app/long-work';
import type { Parts } from '../parts';
import { backUp, backupView, type Keeper } from './backup';

export function isDailyBackupDue(issuer: Keeper): boolean {
  const { contents } = issuer.vault;
  if (!contents.dailyBackup || issuer.offline) return false;
  return contents.dailyBackup.lastOn !== today(issuer) || backupView(contents, issuer.now()).need === 'keys';
}

/**
 * How the names begin of the backups that today's may replace. Desks may share a folder, and a backup from before a
 * restore may hold keys and cancellations that the desk has lost.
 */
async function seriesOf(premises: Premises, { register }: Keeper): Promise<string> {
  const [restored] = await register.audit.list({ action: 'restored' }, 1);
  const since = restored ? ['restored', restored.at.replace(/\D/g, '').slice(0, 14)] : [];
  return `cardwright-daily-${[...wordsOf(premises.deskName()), ...since].join('-')}-`;
}

/** Older ones go only once today's is whole. */
export async function makeDailyBackup(
  premises: Premises,
  issuer: Keeper,
  daily: { folder: string; passphrase: string },
  report: Report,
): Promise<void> {
  const { folder, passphrase } = daily;
  const stem = await seriesOf(premises, issuer);
  const [lastOn, name] = [today(issuer), `${stem}${today(issuer)}.backup`];
  await backUp(premises, issuer, join(folder, name), passphrase, report);
  issuer.vault.save({ dailyBackup: { folder, passphrase, lastOn } });
  const earlier = readdirSync(folder)
    .filter(
      (other) =>
        other !== name &&
        other.startsWith(stem) &&
        /^\d{4}-\d\d-\d\d\.backup$/.test(other.slice(stem.length)),
    )
    // One that is dated after today was made while the clock was wrong, and is older than it says.
    .sort((a, b) => Number(b > name) - Number(a > name) || a.localeCompare(b));
  for (const old of earlier.slice(0, -(DAILY_BACKUPS_KEPT - 1))) removeWhenFree(join(folder, old));
}

export const BACKUP_CHECK_MS = 60 * 60_000;

async function backUpIfDue(parts: Parts): Promise<void> {
  const { host, session, longWork } = parts;
  const issuer = session.liveIssuer;
  if (!issuer || !isDailyBackupDue(issuer)) return;
  try {
    await longWork.run('Making today’s backup', async (report) => {
      const daily = issuer.vault.contents.dailyBackup;
      if (daily && issuer === session.liveIssuer && isDailyBackupDue(issuer))
        await makeDailyBackup(host, issuer, daily, report);
    });
    issuer.backupProblem = undefined;
  } catch (error) {
    issuer.backupProblem = `Today’s backup was not made. ${messageOf(error)}`;
  }
  await parts.announce();
}

/** The keys are at hand only while someone is signed in, so that is when it is made. Gives the way to stop. */
export function keepDailyBackups(parts: Parts): () => void {
  // It fails only in telling a window that has closed.
  const check = (): void => void backUpIfDue(parts).catch(() => undefined);
  parts.session.on('change', check);
  const timer = setInterval(check, BACKUP_CHECK_MS).unref();
  return () => clearInterval(timer);
}
