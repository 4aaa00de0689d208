import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { example, TESS } from '../../../shared/testing/people';
import { adviceFor } from '../../reader/pcsc/faults';
import { tapSimulated } from '../../reader/simulator-link';
import { blank, issuedCard, scratchFolder } from '../../testing/bench';
import { Log } from './log';
import { diagnose } from './reader-check';
import { selfTest } from './self-test';

const ready = (...names) => ({ kind: 'ready', slots: names.map((name) => ({ name, events: 0 })) });

test.each([
  [ready(), { kernelModules: 'pn533_usb 20480 0' }, 'Blacklist pn533_usb'],
  [ready(), { platform: 'darwin' }, 'useIFDCCID'],
  [ready('ACS ACR122U PICC Interface'), {}, 'acsccid'],
  [ready('ACS ACR1252 Dual Reader SAM', 'Windows Hello for Business 1'), {}, 'has no card reader'],
  [ready('HID Global OMNIKEY 5422 Smartcard Reader'), {}, 'marked CL'],
  [{ kind: 'down', message: adviceFor('linux').denied }, {}, 'polkit'],
])('reader fault %# is named with its cure', (state, machine, words) =>
  expect(JSON.stringify(diagnose(state, { platform: 'linux', kernelModules: '', ...machine }))).toContain(
    words,
  ),
);

test.each(['win32', 'darwin'])('%s is given no advice that is for Linux', (platform) => {
  const states = [ready(), ready('ACS ACR122U PICC Interface', 'OMNIKEY CardMan 5321', 'ACR1252 PICC')];
  const findings = states.map((state) => diagnose(state, { platform, kernelModules: 'pn533' }));
  expect(JSON.stringify([findings, adviceFor(platform)])).not.toMatch(
    /Linux|Debian|pcscd|polkit|ccid\b|kernel|npm/,
  );
});

test.each(['d40', 'ev1-2k', 'ev2-4k'])('the self-test leaves a %s blank, even after a lift', async (chip) => {
  const card = blank(chip);
  const before = structuredClone(card.state);
  await expect(selfTest(tapSimulated(card, { exchange: 60, when: 'after' }))).rejects.toMatchObject({
    code: 'card-lost',
  });
  const { results } = await selfTest(tapSimulated(card));
  expect(results.filter((result) => result.card !== result.simulator)).toEqual([]);
  expect(results.find(({ probe }) => probe.includes('3DES')).card).toMatch(/^done/);
  expect(card.state).toEqual(before);
});

test('the self-test shows where a chip is not as the simulator has it', async () => {
  const differing = async (legacyAuthSurvivesError) =>
    (await selfTest(tapSimulated(blank('ev1-4k', { legacyAuthSurvivesError })))).results.filter(
      ({ card, simulator }) => card !== simulator,
    );
  expect([...(await differing(true)), ...(await differing(false))]).toMatchObject([
    { probe: 'Use the key again after an error' },
  ]);
});

test('the self-test leaves an issued card alone', async () => {
  const card = blank();
  await issuedCard(example, TESS, card);
  const before = structuredClone(card.state);
  await expect(selfTest(tapSimulated(card))).rejects.toThrow('only a blank');
  expect(card.state).toEqual(before);
});

test('the log rotates, and quotes no message', () => {
  const home = scratchFolder();
  const log = new Log(home, 2000);
  for (let n = 0; n < 50; n++) log.fault(new TypeError('Tess Testcard\n    at ZZ1 1ZZ'));
  expect(readdirSync(join(home, 'logs')).sort()).toEqual(['cardwright.log', 'cardwright.old.log']);
  const text = readFileSync(join(home, 'logs', 'cardwright.old.log'), 'utf8');
  expect(text).toMatch(/TypeError\n +at support\.test\.js/);
  expect(text).not.toMatch(/Tess|ZZ1/);
});
