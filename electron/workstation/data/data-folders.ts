import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { Failure } from '../../../shared/errors';
import { removeWhenFree } from '../../storage/renames';
import { fileFailure, namesIn } from '../../storage/text-file';
import { homePath } from './home';
import { finishRestore } from './swap';

/** The places where data may be. */
export interface DataFolders {
  /** This login's, or the one that was asked for by name. */
  own: string;
  /** The one for every login on this computer, if it has one. */
  shared?: string;
}

/** Where an installer put this program. It leaves a file of this name beside the executables. */
export function installFolder(): string | undefined {
  const folder = dirname(process.execPath);
  return existsSync(join(folder, 'installed.txt')) ? folder : undefined;
}

export function dataFolders(given?: string): DataFolders {
  const { CARDWRIGHT_HOME, CARDWRIGHT_SHARED_HOME, ProgramData } = process.env;
  const named = given || CARDWRIGHT_HOME;
  if (named) return { own: resolve(named) };
  const shared =
    CARDWRIGHT_SHARED_HOME || (ProgramData && installFolder() && join(ProgramData, 'Cardwright'));
  return { own: envPaths('cardwright', { suffix: '' }).data, shared: shared ? resolve(shared) : undefined };
}

/** The names of all that is worth keeping in a folder, with `live` last. Logs and Chromium's files are not. */
export function dataIn(folder: string): string[] {
  const names = namesIn(folder);
  return [
    ...names.filter((name) => /^(settings\.json|practice|live-before-.*)$/.test(name)),
    ...names.filter((name) => name === 'live'),
  ];
}

export function requireWritable(shared: string): void {
  const probe = join(shared, `probe-${randomUUID()}`);
  try {
    mkdirSync(shared, { recursive: true });
    writeFileSync(probe, '');
    removeWhenFree(probe);
  } catch (error) {
    const { message } = fileFailure('use the data folder', shared, error);
    throw new Failure('bad-input', `${message} Ask IT to make it a folder that this login can change.`);
  }
}

/** A login keeps to its own folder while that has a live desk in it, or has practice and the computer has no live desk. */
export function chooseHome({ own, shared }: DataFolders): string {
  if (existsSync(homePath.leaving(own)))
    throw new Failure(
      'bad-input',
      'This login’s data is being moved to the shared folder. To finish, open Cardwright or run “cardwright data move”.',
    );
  // Between a restore's two renames there is no `live` to go by.
  finishRestore(own);
  const ownData = dataIn(own);
  if (shared && !ownData.includes('live')) finishRestore(shared);
  if (!shared || ownData.includes('live') || (ownData.length && !dataIn(shared).includes('live'))) return own;
  requireWritable(shared);
  return shared;
}
