// A restore builds the new desk in `restoring/`, writes its vault last, and then changes places with the old.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { Failure } from '../../../shared/errors';
import { removeWhenFree, renameWhenFree } from '../../storage/renames';
import { fileFailure, writeWhole } from '../../storage/text-file';
import { homePath } from './home';

const ownerOf = (stage: string): string => join(stage, 'process');

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    // Another login's.
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function isInUse(stage: string): boolean {
  const stats = statSync(ownerOf(stage), { throwIfNoEntry: false });
  // Process numbers are given out afresh after a restart.
  const isSinceRestart = stats && Date.now() - stats.mtimeMs < uptime() * 1000;
  return Boolean(isSinceRestart) && isRunning(Number(readFileSync(ownerOf(stage), 'utf8')));
}

/** At every start: finishes a swap that was cut short, and removes what a killed restore or backup left. */
export function finishRestore(home: string): void {
  const [stage, live] = [homePath.restoring(home), homePath.live(home)];
  if (existsSync(stage) && !isInUse(stage)) {
    if (!existsSync(live) && existsSync(homePath.vault(stage))) renameWhenFree(homePath.live(stage), live);
    removeWhenFree(stage);
  }
  for (const name of existsSync(live) ? readdirSync(live) : []) {
    const pid = /^snapshot-(\d+)/.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) removeWhenFree(join(live, name));
  }
}

export function beginStage(home: string): string {
  const stage = homePath.restoring(home);
  finishRestore(home);
  if (existsSync(stage)) throw new Failure('busy', 'Another program is restoring this desk.');
  writeWhole(ownerOf(stage), String(process.pid));
  return stage;
}

/** Gives the folder in which the old desk is kept, if there was one. */
export function changePlaces(home: string, now: Date): string | undefined {
  const live = homePath.live(home);
  let stamp = BigInt(now.toISOString().replace(/\D/g, ''));
  while (existsSync(`${live}-before-${stamp}`)) stamp++;
  const aside = existsSync(live) ? `${live}-before-${stamp}` : undefined;
  try {
    if (aside) renameWhenFree(live, aside);
    renameWhenFree(homePath.live(homePath.restoring(home)), live);
    return aside;
  } catch (error) {
    if (aside && existsSync(aside)) renameWhenFree(aside, live);
    throw fileFailure('replace', live, error);
  }
}

/** The desks that restores have replaced. */
export function desksSetAside(home: string): string[] {
  return readdirSync(home).flatMap((name) => (/^live-before-\d+$/.test(name) ? join(home, name) : []));
}
