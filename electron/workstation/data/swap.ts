// A restore builds the new desk in `restoring/`, writes its vault last, and then changes places with the old.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../../shared/errors';
import { removeWhenFree, renameWhenFree } from '../../storage/renames';
import { fileFailure, namesIn } from '../../storage/text-file';
import { claim, isAnotherProcess, isClaimed } from './claims';
import { homePath } from './home';

/** At every start: finishes a swap that was cut short, and removes what a killed restore or backup left. */
export function finishRestore(home: string): void {
  const [stage, live] = [homePath.restoring(home), homePath.live(home)];
  if (existsSync(stage) && !isClaimed(stage)) {
    if (!existsSync(live) && existsSync(homePath.vault(stage))) renameWhenFree(homePath.live(stage), live);
    removeWhenFree(stage);
  }
  for (const name of namesIn(live)) {
    const pid = /^snapshot-(\d+)/.exec(name)?.[1];
    if (pid && !isAnotherProcess(Number(pid))) removeWhenFree(join(live, name));
  }
}

export function beginStage(home: string): string {
  const stage = homePath.restoring(home);
  finishRestore(home);
  if (existsSync(stage)) throw new Failure('busy', 'Another program is restoring this desk.');
  claim(stage);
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
  return namesIn(home).flatMap((name) => (name.startsWith('live-before-') ? join(home, name) : []));
}
