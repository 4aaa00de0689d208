import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Native finalisers run on a later turn of the event loop. */
const FINALISERS_MS = 20;

/**
 * For before a closed register is moved or removed, which Windows refuses while it is open. libSQL holds the file until
 * each of its statements has been garbage-collected, and has no way to finalise one.
 */
export async function releaseClosedRegisters(): Promise<void> {
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
  await sleep(FINALISERS_MS);
}
