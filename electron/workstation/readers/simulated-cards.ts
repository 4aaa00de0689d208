import { statSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import type { Hex } from '../../../shared/bytes';
import { chipName, CHIPS, type SimulatedChip } from '../../../shared/card/chips';
import { isClassicChip } from '../../../shared/classic/geometry';
import { Failure } from '../../../shared/errors';
import { attachCard, serveCard } from '../../reader/vpcd';
import { openCardFile, writeCardFile } from '../../simulator/card-file';
import { factoryClassic } from '../../simulator/classic-card';
import { withSampleCitizen } from '../../simulator/classic-sample';
import { addItso } from '../../simulator/itso';
import { factoryState, SIGNATURE_LENGTH, type AnyCardState } from '../../simulator/state';

export { VIRTUAL_READER_PORT } from '../../reader/vpcd';

export interface NewCardOptions {
  chip: SimulatedChip;
  /** A Classic with a made-up citizen on it. */
  sample?: boolean;
  uid?: string;
  withItso?: boolean;
  randomUid?: boolean;
  aesCardKey?: boolean;
  /** What the card answers to Read_Sig. It is not checked, so that a forgery can be simulated too. */
  signature?: string;
  force?: boolean;
}

export function parseChip<Chip extends string>(text: string, choices: readonly Chip[]): Chip {
  const name = text.trim().toLowerCase();
  const chip = choices.find((id) => id === name || id === `${name}-4k`);
  if (!chip)
    throw new Failure('bad-input', `There is no chip “${text}” here. Choose from ${choices.join(', ')}.`);
  return chip;
}

function tidyHex(text: string): string {
  return text.replace(/[\s:-]/g, '').toUpperCase();
}

function parseUid(text: string | undefined, family: string, lengths: number[]): Hex | undefined {
  const uid = text && tidyHex(text);
  if (uid === undefined || (/^[0-9A-F]+$/.test(uid) && lengths.includes(uid.length))) return uid;
  throw new Failure('bad-input', `A ${family}’s UID is ${lengths.join(' or ')} hex digits, not “${text}”.`);
}

function parseSignature(text: string, chip: SimulatedChip): Hex {
  if (isClassicChip(chip) || CHIPS[chip].generation < 'EV2')
    throw new Failure(
      'bad-input',
      `Only an EV2 or EV3 has an originality signature, not a ${chipName(chip)}.`,
    );
  const signature = tidyHex(text);
  const rule = `A signature is ${2 * SIGNATURE_LENGTH} hex digits`;
  const [stray] = /[^0-9a-f\s:-]/iu.exec(text) ?? [];
  if (stray) throw new Failure('bad-input', `${rule}, and “${stray}” is not one.`);
  if (signature.length !== 2 * SIGNATURE_LENGTH)
    throw new Failure('bad-input', `${rule}, not ${signature.length}.`);
  return signature;
}

function newState(options: NewCardOptions): AnyCardState {
  const { chip, uid, withItso, sample, aesCardKey, signature, randomUid = false } = options;
  const signed = signature === undefined ? {} : { signature: parseSignature(signature, chip) };
  if (aesCardKey && (isClassicChip(chip) || chip === 'd40'))
    throw new Failure('bad-input', `Only an EV1 or later can have an AES card key, not a ${chipName(chip)}.`);
  if (chip === 'classic-1k' || chip === 'classic-4k') {
    if (withItso || randomUid)
      throw new Failure('bad-input', 'A simulated Classic has neither ITSO nor a random UID.');
    const state = factoryClassic(chip, parseUid(uid, 'Classic', [8, 14]));
    return sample ? withSampleCitizen(state) : state;
  }
  if (sample)
    throw new Failure('bad-input', 'Only a Classic comes with a sample citizen. Issue a DESFire instead.');
  if (randomUid && chip === 'd40') throw new Failure('bad-input', 'A D40 cannot have a random UID.');
  const blank = factoryState(chip, parseUid(uid, 'DESFire', [14]), aesCardKey ? 'aes' : '3des');
  const state = { ...blank, randomUid, ...signed };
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
