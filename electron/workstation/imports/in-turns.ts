import { setImmediate as breathe } from 'node:timers/promises';
import type { ImportProgress } from '../../../shared/ipc/imports/types';

const ROWS_AT_A_TIME = 200;

/** Is told how far an import has got, and may throw to stop it there. */
export type Watcher = (stage: ImportProgress['stage'], fraction: number) => void;

/** Lets other requests in every few milliseconds, so that a long file holds nothing else up. */
export async function inTurns<T>(
  list: T[],
  each: (entry: T, at: number) => void,
  onTurn?: (fraction: number) => void,
  atATime = ROWS_AT_A_TIME,
): Promise<void> {
  for (const [at, entry] of list.entries()) {
    each(entry, at);
    if (at % atATime === atATime - 1) {
      await breathe();
      onTurn?.(at / list.length);
    }
  }
}
