// Whether a data folder is a branch's or a running head office's, and what each of those rules out.
import { existsSync } from 'node:fs';
import { Failure } from '../../../shared/errors';
import type { Mode } from '../../../shared/ipc/settings/types';
import { isClaimed } from './claims';
import { homePath } from './home';

export function isBranch(home: string, mode: Mode): boolean {
  return existsSync(homePath.membership(home, mode));
}

export function atHeadOfficeOnly(): Failure {
  return new Failure('not-allowed', 'This is a branch desk. That is done on head office’s own computer.');
}

export function requireNotBranch(home: string, mode: Mode = 'live'): void {
  if (isBranch(home, mode)) throw atHeadOfficeOnly();
}

export function requireNotServing(home: string): void {
  if (isClaimed(homePath.serving(home)))
    throw new Failure(
      'busy',
      'Head office is serving desks, and would stay on the old register. Stop it first.',
    );
}
