import { setImmediate as breathe } from 'node:timers/promises';
import type { ImportProgress } from '../../../shared/ipc/imports/types';

const ROWS_AT_A_TIME = 500;

/** Is told how far an import has got, and may throw to stop it there. */
export type Watcher = (stage: ImportProgress['stage'], fraction: number) => void;

/** Lets other requests in every few milliseconds, so that a long file holds nothing else up. */
export async function inTurns<T>(
  list: T[],
  each: (entry: T) => void,
  onTurn?: (fraction: number) => void,
): Promise<void> {
  for (const [at, entry] of list.entries()) {
    each(entry);
    if (at % ROWS_AT_A_TIME === ROWS_AT_A_TIME - 1) {
      await breathe();
      onTurn?.(at / list.length);
    }
  }
}
