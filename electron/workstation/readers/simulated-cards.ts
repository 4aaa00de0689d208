import { statSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import type { Hex } from '../../../shared/bytes';
import type { SimulatedChip } from '../../../shared/card/chips';
import { Failure } from '../../../shared/errors';
import { attachCard, serveCard } from '../../reader/vpcd';
import { openCardFile, writeCardFile } from '../../simulator/card-file';
import { factoryClassic } from '../../simulator/classic-card';
import { withSampleCitizen } from '../../simulator/classic-sample';
import { addItso } from '../../simulator/itso';
import { factoryState, type AnyCardState } from '../../simulator/state';

export { VIRTUAL_READER_PORT } from '../../reader/vpcd';

export interface NewCardOptions {
  chip: SimulatedChip;
  /** A Classic with a made-up citizen on it. */
  sample?: boolean;
  uid?: string;
  withItso?: boolean;
  randomUid?: boolean;
  force?: boolean;
}

export function parseChip<Chip extends string>(text: string, choices: readonly Chip[]): Chip {
  const name = text.trim().toLowerCase();
  const chip = choices.find((id) => id === name || id === `${name}-4k`);
  if (!chip)
    throw new Failure('bad-input', `There is no chip “${text}” here. Choose from ${choices.join(', ')}.`);
  return chip;
}

function parseUid(text: string | undefined, family: string, lengths: number[]): Hex | undefined {
  const uid = text?.replace(/[\s:-]/g, '').toUpperCase();
  if (uid === undefined || (/^[0-9A-F]+$/.test(uid) && lengths.includes(uid.length))) return uid;
  throw new Failure('bad-input', `A ${family}’s UID is ${lengths.join(' or ')} hex digits, not “${text}”.`);
}

function newState({ chip, uid, withItso, sample, randomUid = false }: NewCardOptions): AnyCardState {
  if (chip === 'classic-1k' || chip === 'classic-4k') {
    if (withItso || randomUid)
      throw new Failure('bad-input', 'A simulated Classic has neither ITSO nor a random UID.');
    const state = factoryClassic(chip, parseUid(uid, 'Classic', [8, 14]));
    return sample ? withSampleCitizen(state) : state;
  }
  if (sample)
    throw new Failure('bad-input', 'Only a Classic comes with a sample citizen. Issue a DESFire instead.');
  if (randomUid && chip === 'd40') throw new Failure('bad-input', 'A D40 cannot have a random UID.');
  const state = { ...factoryState(chip, parseUid(uid, 'DESFire', [14])), randomUid };
  return withItso ? addItso(state) : state;
}

/** Returns the new card's UID. */
export function createCardFile(path: string, { force, ...options }: NewCardOptions): Hex {
  const state = newState(options);
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isFile() && existing.size && !force) {
    throw new Failure(
      'bad-input',
      `${path} already exists. Choose another name, or add --force to replace it.`,
    );
  }
  writeCardFile(path, state);
  return state.uid;
}

export function serveCardFile(
  path: string,
  port: number,
  onError: (error: unknown) => void,
): Promise<Server> {
  // A bad file is better refused now than at the first tap.
  openCardFile(path);
  return serveCard(port, () => openCardFile(path), onError);
}

export function attachCardFile(
  path: string,
  port: number,
  onError: (error: unknown) => void,
): Promise<Socket> {
  return attachCard(port, openCardFile(path), onError);
}
