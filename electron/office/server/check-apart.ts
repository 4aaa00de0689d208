import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { toHex } from '../../../shared/bytes';
import { Failure, failureFrom, type FailureReport } from '../../../shared/errors';
import type { FileCheck } from '../../register/snapshot';

/** `dist` is the folder of the built program. */
export function checkApart(dist: string): FileCheck {
  return async (path, key) => {
    const child = fork(join(dist, 'check-child.cjs'), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    let verdict: { failure?: FailureReport } | undefined;
    child.once('message', (message) => (verdict = message as typeof verdict)).send({ path, key: toHex(key) });
    await once(child, 'close');
    if (!verdict)
      throw new Failure('unexpected', 'The check of the register was cut short, so no backup was made.');
    if (verdict.failure) throw failureFrom(verdict.failure);
  };
}
