// A program says that it is using a folder by leaving its process number there. A claim ends with its process.
import { statSync } from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { removeWhenFree } from '../../storage/renames';
import { namesIn, writeWhole } from '../../storage/text-file';

export function isAnotherProcess(pid: number): boolean {
  try {
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    // Another login's.
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Whether another program has a claim on the folder. Those that have ended are cleared away. */
export function isClaimed(folder: string): boolean {
  const claims = join(folder, 'in-use');
  const standing = namesIn(claims).filter((name) => {
    const madeAt = statSync(join(claims, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    // Process numbers are given out afresh after a restart.
    if (Date.now() - madeAt < uptime() * 1000 && isAnotherProcess(parseInt(name))) return true;
    if (parseInt(name) !== process.pid) removeWhenFree(join(claims, name));
    return false;
  });
  return standing.length > 0;
}

/** Gives the way to end it. */
export function claim(folder: string): () => void {
  const path = join(folder, 'in-use', String(process.pid));
  isClaimed(folder);
  writeWhole(path, '', { fsync: false });
  return () => removeWhenFree(path);
}
