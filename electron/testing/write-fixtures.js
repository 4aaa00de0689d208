// Saves a well-used desk as this release stores it, with what it answers, for every later release to open.
// Run with: WRITE_FIXTURES=<release> npx vitest run
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SCHEME_KEY_ROLES } from '../../shared/ipc/keys/types';
import { TESS, TESS_WITH_EVERYTHING } from '../../shared/testing/people';
import { writeCardFile } from '../simulator/card-file';
import { chipNumber } from './bench';
import { ADMINISTRATOR, CLERK, DESK_FIXTURES, failing, liveWindow, OWN_SCHEME } from './live';
import { startPostgres } from './postgres';

const SCHEME = 'exampleshire-card';
const PHOTO = 'data:image/jpeg;base64,/9j/4AAQSkZJRgABAQAAAQABAAD/2Q==';
const person = (forename, surname) => ({ ...TESS_WITH_EVERYTHING, forename, surname });

async function useLive({ ask, attempt, issue, lay, pcsc }, cards) {
  await ask('operators.add', { ...CLERK, role: 'clerk' });
  const recoveryCode = await ask('setup.newRecoveryCode');
  await ask('setup.confirmRecoveryCode', recoveryCode);
  await ask('setup.finish');
  await ask('setup.setIdleMinutes', 30);
  await ask('app.setDeskName', 'Front desk');
  await ask('classic.setKeys', '1-15 A 505241435443');
  await ask('retention.set', 24);

  const { card: tess } = await issue(cards.issued, TESS_WITH_EVERYTHING);
  const refOf = async ({ holderId: id }) => ({ id, revision: (await ask('holders.open', id)).revision });
  await ask('holders.setPhoto', { holder: await refOf(tess), photo: PHOTO });
  const { card: stolen } = await issue(chipNumber(11), person('Siân', 'O’Stolen'));
  await ask('cards.cancel', { id: stolen.id, reason: 'stolen' });
  await ask('holders.erase', (await issue(chipNumber(12), person('Erin', 'Erased'))).card.holderId);

  await ask('keys.generate', [...SCHEME_KEY_ROLES, 'service:0007']);
  await ask('keys.store', { systemId: 'EXAM' });
  await ask('scheme.publish', { ...OWN_SCHEME, id: SCHEME, validityMonths: 24 });
  await ask('scheme.saveDraft', JSON.stringify({ ...OWN_SCHEME, name: 'A draft' }));

  await expect(issue(failing(cards['half-issued'], 60), person('Hal', 'Halfway'))).rejects.toThrow('stopped');
  const { card: amended } = await issue(cards['half-amended'], person('Amy', 'Before'));
  await lay(failing(cards['half-amended'], 100));
  await attempt('desk.amend', {
    cardId: amended.id,
    holder: { ...person('Amy', 'After'), pin: '1357' },
    existing: await refOf(amended),
    testCard: false,
  });
  expect(await ask('cards.latest', 'amending')).toHaveLength(1);

  const rows = ['Pat', 'Quin', 'Ros'].map((name, n) => `${name},Pupil,${n + 1}/9/2014,${n + 1},ZZ2 ${n}AB`);
  const bytes = new TextEncoder().encode(['Forename,Surname,DOB,Gaff,Postcode', ...rows].join('\n'));
  await ask('import.open', { scheme: SCHEME, file: { name: 'year7.csv', bytes } });
  await ask('import.map', { column: 3, field: 'houseNumber' });
  const id = await ask('import.store');
  await ask('batch.skip', { id, position: 3 });
  await lay(undefined);
  await ask('batch.start', { id, readers: ['Desk reader'], testCard: false });
  pcsc.lay(chipNumber(13));
  await vi.waitUntil(async () => (await ask('batch.view', id)).done, 20_000);
  await ask('batch.pause');
  await lay(undefined);
  return recoveryCode;
}

async function usePractice({ ask }) {
  await ask('session.enter', 'practice');
  await ask('tray.add', { chip: 'classic-1k', withItso: false });
  await ask('tray.lay', '1');
  await ask('desk.issue', { scheme: 'example', holder: TESS, testCard: false });
  await ask('tray.lift');
  await ask('learn.chooseLearner', 'Terry Trainee');
  await ask('learn.complete', 'tlv');
}

/** Requests that change nothing, each with its answer. */
async function answersOf({ ask }, requests) {
  const answers = [];
  for (const [channel, request] of requests)
    answers.push({ channel, request, answer: await ask(channel, request) });
  return answers;
}

async function liveAnswers(window) {
  const { ask } = window;
  const people = await ask('holders.search', 'zz');
  const [{ id }] = await ask('batch.list');
  const views = 'operators.list keys.view classic.keys scheme.draft cards.hotlist retention.view';
  return answersOf(window, [
    ...views.split(' ').map((channel) => [channel]),
    ...['writing', 'amending', 'issued'].map((status) => ['cards.latest', status]),
    ...people.map((found) => ['holders.open', found.id]),
    ['holders.search', 'erased'],
    ['scheme.versions', SCHEME],
    ['batch.view', id],
    ['batch.printables', { id, what: 'letters', from: 0 }],
  ]);
}

test('write the fixtures', async () => {
  const at = (...path) => join(DESK_FIXTURES, process.env.WRITE_FIXTURES, ...path);
  expect(existsSync(at()), 'fixtures are never written twice').toBe(false);
  const window = await liveWindow();
  const { ask, attempt, home } = window;
  // Lists are in order of time, so no two things may happen at once.
  let time = window.clock.now.getTime();
  Object.defineProperty(window.clock, 'now', { get: () => new Date(++time) });
  const cards = { issued: chipNumber(1), 'half-issued': chipNumber(2), 'half-amended': chipNumber(3) };

  const recoveryCode = await useLive(window, cards);
  const live = await liveAnswers(window);
  const backup = await ask('backup.make', { passphrase: ADMINISTRATOR.passphrase });
  await usePractice(window);
  const practice = await answersOf(window, [['cards.latest', 'issued'], ['learn.progress']]);
  const { tray } = await ask('station.view');
  await ask('session.enter', 'live');
  for (let n = 0; n < 3; n++) await attempt('session.signIn', { name: CLERK.name, passphrase: 'wrong' });

  mkdirSync(at(), { recursive: true });
  cpSync(home, at('home'), { recursive: true });
  rmSync(at('home', 'logs'), { recursive: true });
  cpSync(backup, at('desk.backup'));
  for (const [name, { state }] of Object.entries(cards)) writeCardFile(at(`${name}.json`), state);
  writeFileSync(at('answers.json'), JSON.stringify({ recoveryCode, live, practice, tray }));

  const postgres = await startPostgres();
  onTestFinished(() => postgres.remove());
  const server = postgres.newDatabase();
  await ask('session.signIn', ADMINISTRATOR);
  await ask('server.connect', server);
  cpSync(join(home, 'live', 'vault.json'), at('shared-home', 'live', 'vault.json'));
  writeFileSync(at('shared-register.sql'), postgres.dump(server));
});
