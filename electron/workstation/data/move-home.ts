// Moves a login's data to the folder that all logins share. Wherever it is stopped, there is one live desk that can be
// opened, or none until the move is finished: two would give out the same card numbers.
import { createHash } from 'node:crypto';
import {
  closeSync,
  cpSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  statSync,
} from 'node:fs';
import { join, sep } from 'node:path';
import { Failure } from '../../../shared/errors';
import { removeWhenFree, renameWhenFree } from '../../storage/renames';
import { fileFailure, writeWhole } from '../../storage/text-file';
import { isClaimed } from './claims';
import { dataIn, requireWritable, type DataFolders } from './data-folders';
import { homePath } from './home';

export const MOVE_EVENT = {
  action: 'administered',
  detail: 'asked for the data folder to be shared',
} as const;

function requireNoLiveDesk(shared: string): void {
  if (dataIn(shared).includes('live'))
    throw new Failure(
      'bad-input',
      `There is already a live desk in ${shared}, and two cannot be merged. Keep using this one, or ask IT to set one of them aside.`,
    );
}

function requireClosed(own: string, shared: string): void {
  if (isClaimed(own)) throw new Failure('busy', 'Cardwright’s window is open. Close it first.');
  if (isClaimed(shared))
    throw new Failure('busy', 'Cardwright is open in another login. Close it there first.');
}

/** Gives the shared folder. */
export function requireMovable({ own, shared }: DataFolders): string {
  if (!shared)
    throw new Failure(
      'bad-input',
      'There is no shared data folder to move to. The Windows installer makes one, and --home or CARDWRIGHT_HOME sets it aside.',
    );
  if (!dataIn(own).length)
    throw new Failure('bad-input', `This login has no data of its own. It uses ${shared}.`);
  if (`${shared}${sep}`.startsWith(`${own}${sep}`))
    throw new Failure('bad-input', `The shared folder cannot be inside this login’s own, ${own}.`);
  requireWritable(shared);
  requireNoLiveDesk(shared);
  requireClosed(own, shared);
  return shared;
}

/** Only leaves word: nothing can be moved until the registers are closed. */
export function askForMove(folders: DataFolders): void {
  requireMovable(folders);
  mkdirSync(homePath.leaving(folders.own), { recursive: true });
}

function flush(path: string): void {
  if (statSync(path).isDirectory()) return readdirSync(path).forEach((name) => flush(join(path, name)));
  const descriptor = openSync(path, 'r+');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

class Move {
  private readonly leaving: string;
  /** Exists once `arriving` is whole. */
  private readonly copied: string;
  private readonly arriving: string;

  constructor(
    private readonly own: string,
    private readonly shared: string,
  ) {
    this.leaving = homePath.leaving(own);
    this.copied = join(this.leaving, 'copied');
    this.arriving = join(shared, `arriving-${createHash('sha256').update(own).digest('hex').slice(0, 8)}`);
  }

  run(now: Date): void {
    if (!existsSync(this.copied)) this.copy();
    // Checked before anything of the other logins' is set aside.
    if (dataIn(this.arriving).includes('live')) requireNoLiveDesk(this.shared);
    for (const name of dataIn(this.arriving)) {
      const target = join(this.shared, name);
      if (existsSync(target)) renameWhenFree(target, `${target}.replaced-${now.getTime()}`);
      renameWhenFree(join(this.arriving, name), target);
    }
    if (dataIn(this.leaving).includes('live') && !dataIn(this.shared).includes('live'))
      throw new Failure('bad-input', `The copy in ${this.shared} has gone.`);
  }

  undo(): void {
    // Practice that has arrived can stay, but no copy of real cardholders.
    const waiting = dataIn(this.arriving);
    if (existsSync(this.copied))
      for (const name of dataIn(this.leaving))
        if (name.startsWith('live-before') && !waiting.includes(name))
          removeWhenFree(join(this.shared, name));
    removeWhenFree(this.copied);
    for (const name of dataIn(this.leaving)) renameWhenFree(join(this.leaving, name), join(this.own, name));
    removeWhenFree(this.leaving);
    this.tidy();
  }

  tidy(): void {
    if (existsSync(this.arriving)) removeWhenFree(this.arriving);
  }

  /** Copied, not renamed: on Windows a renamed file keeps its rights, which are this login's alone. */
  private copy(): void {
    requireNoLiveDesk(this.shared);
    requireClosed(this.own, this.shared);
    for (const name of dataIn(this.own)) renameWhenFree(join(this.own, name), join(this.leaving, name));
    this.tidy();
    cpSync(this.leaving, this.arriving, { recursive: true });
    flush(this.arriving);
    writeWhole(this.copied, '');
  }
}

/** Carries out a move that was asked for, or begun. If it fails, the data is back where it was. */
export function finishMove({ own, shared }: DataFolders, now: Date): void {
  const [leaving, left] = [homePath.leaving(own), join(own, 'left')];
  if (shared && existsSync(leaving)) {
    const move = new Move(own, shared);
    try {
      move.run(now);
    } catch (error) {
      move.undo();
      throw fileFailure('move the data to', shared, error);
    }
    // In one step, so that what is half removed is never taken for data.
    renameWhenFree(leaving, left);
    move.tidy();
  }
  if (shared && existsSync(left)) removeWhenFree(left);
}
