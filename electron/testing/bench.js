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
import { actorAt } from '../workstation/accounts/issuer';
import { amendCard } from '../workstation/issuing/amend';
import { issueCard } from '../workstation/issuing/issue';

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

export function premisesAt(home) {
  return { home, now: () => new Date(`${TODAY}T12:00:00Z`), deskName: () => 'Desk 1' };
}

export function issuerOn(db, name = 'Desk 1') {
  const premises = { ...premisesAt(''), deskName: () => name };
  const register = new Register(db, PRACTICE_KEYRING.registerKey);
  return {
    practice: true,
    keyring: PRACTICE_KEYRING,
    register,
    now: premises.now,
    actor: () => actorAt(premises, 'Tester'),
  };
}

export async function memoryIssuer() {
  return issuerOn(await openSqlite(':memory:', PRACTICE_KEYRING.registerKey));
}

export function requestFor(scheme, input) {
  return { scheme, ...checkHolder(scheme, input, { today: TODAY }) };
}

export function issue(issuer, card, scheme, input, lift) {
  return issueCard(issuer, tapSimulated(card, lift), requestFor(scheme, input));
}

export async function issuedCard(scheme, input, card = blank()) {
  const issuer = await memoryIssuer();
  await issue(issuer, card, scheme, input);
  return { issuer, card };
}

export function amend(issuer, card, input, lift) {
  return amendCard(issuer, tapSimulated(card, lift), { input });
}

export function chipNumber(n, chip = 'ev1-4k') {
  return blank(chip, { uid: `04${String(n).padStart(12, '0')}` });
}
