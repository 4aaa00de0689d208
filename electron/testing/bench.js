import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { checkHolder } from '../../shared/holder/check';
import { TODAY, UID } from '../../shared/testing/people';
import { Desfire } from '../desfire/desfire';
import { PRACTICE_KEYRING } from '../keys/keyring';
import { tapSimulated } from '../reader/simulator-link';
import { Register } from '../register/register';
import { openSqlite } from '../register/sqlite';
import { SimulatedCard } from '../simulator/simulated-card';
import { factoryState } from '../simulator/state';
import { issueCard } from '../workstation/issue';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cardwright-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function blank(chip = 'ev1-4k', { uid = UID, ...quirks } = {}) {
  return new SimulatedCard(factoryState(chip, uid), quirks);
}

export function driverFor(card) {
  return new Desfire(tapSimulated(card));
}

export async function memoryDesk(keyring = PRACTICE_KEYRING) {
  const register = new Register(await openSqlite(':memory:', keyring.registerKey));
  return { practice: true, keyring, register, now: () => new Date(`${TODAY}T12:00:00`) };
}

export function requestFor(scheme, input) {
  return { scheme, ...checkHolder(scheme, input, { today: TODAY }) };
}

export function issue(desk, card, scheme, input, lift) {
  return issueCard(desk, tapSimulated(card, lift), requestFor(scheme, input));
}

export async function issuedCard(scheme, input, card = blank()) {
  const desk = await memoryDesk();
  await issue(desk, card, scheme, input);
  return { desk, card };
}
