import { renameSync, rmSync } from 'node:fs';

const PATIENCE_MS = 5000;
const LONGEST_PAUSE_MS = 200;

/** On Windows a virus scanner or the indexer opens each new file for a moment, and nothing can move it meanwhile. */
function isHeld(error: unknown): boolean {
  const { code = '' } = error as NodeJS.ErrnoException;
  const codes = process.platform === 'win32' ? ['EBUSY', 'EPERM', 'EACCES', 'ENOTEMPTY'] : ['EBUSY'];
  return codes.includes(code);
}

/** Blocks while it waits: its callers rely on nothing else happening between their steps. */
export function whenFree<T>(act: () => T, patienceMs = PATIENCE_MS): T {
  const deadline = performance.now() + patienceMs;
  for (let pause = 5; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return act();
    } catch (error) {
      if (!isHeld(error) || performance.now() > deadline) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
}

export function renameWhenFree(from: string, to: string): void {
  whenFree(() => renameSync(from, to));
}

/** A file or a whole folder. It need not exist. */
export function removeWhenFree(path: string): void {
  whenFree(() => rmSync(path, { recursive: true, force: true }));
}
