import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { CONTRACT } from '../../shared/ipc/contract';
import { TESS_WITH_EVERYTHING, UID } from '../../shared/testing/people';
import { blank } from '../testing/bench';
import { ADMINISTRATOR, liveWindow } from '../testing/live';
import { unlockVault } from './accounts/sign-in';

// Written out here, not taken from the contract, so that loosening a channel takes two deliberate changes.
const ANYONE =
  /^(app\.(view|stopWork|setTheme|setMasked)|session\.(enter|signIn|signOut|active|recover)|setup\.begin|branch\.(join|setAddress|tryAgain|practiseAlone)|station\..*|checking\.stop|tray\..*|inspect\.(card|unasked|file|saveImage|saveReport)|classic\.(read|mfPassword)|learn\..*|help\.(checkReader|save.*)|trace\..*|print\.(paper|pdf)|backup\.(preview|restoreToNewDesk))$/;
const CLERK =
  /^(app\.chooseScheme|print\.(printers|choosePrinter|turnCards)|session\.changePassphrase|scheme\.(versions|sheet|exportSheet)|checking\.start|help\.selfTest|(desk|import|batch)\..*|cards\.(latest|cancel|suspend|reinstate|notePrinted|hotlist|figures|others)|holders\.(search|searchWaiting|open|create|previewUpdate|update|close|setPhoto)|inspect\.(withPin|registered)|command\.(scheme|issue|amend|sync|rekey|repair|lookAtRepair|update|import|verify|inspect))$/;
const SUPERVISOR =
  /^(operators\.(list|resetPassphrase)|scheme\.export|holders\.(reopen|export|erase|eraseWaiting)|(feed|lists)\..*|cards\.(exportHotlist|wipe)|audit\..*|retention\.(view|eraseDue)|command\.(changes|hotlist|verifyAudit))$/;

/** No channel takes this, so one that lets the caller in answers that the request is not valid, and does nothing. */
const NONSENSE = Symbol('nonsense');

test.each([
  ['nobody', [ANYONE], 'sign-in'],
  ['clerk', [ANYONE, CLERK], 'not-allowed'],
  ['supervisor', [ANYONE, CLERK, SUPERVISOR], 'not-allowed'],
  ['administrator', [/./], undefined],
])('%s gets through the channels of that role and no others', async (role, open, refusal) => {
  const { ask, attempt } = await liveWindow();
  const operator = { name: 'Oli Operator', passphrase: 'lantern biscuit estuary' };
  if (role !== 'nobody') await ask('operators.add', { ...operator, role });
  await ask('session.signOut');
  if (role !== 'nobody') await ask('session.signIn', operator);
  for (const channel of Object.keys(CONTRACT)) {
    const { failure } = await attempt(channel, NONSENSE);
    expect(failure.code, channel).toBe(open.some((pattern) => pattern.test(channel)) ? 'bad-input' : refusal);
  }
});

test('practice is no way round signing in', async () => {
  const { ask, attempt, issue } = await liveWindow();
  await issue(blank(), TESS_WITH_EVERYTHING);
  await ask('session.enter', 'practice');
  const requests = [
    ['keys.view'],
    ['keys.export', { passphrase: 'lantern biscuit estuary' }],
    ['operators.add', { name: 'Eve', role: 'administrator', passphrase: 'lantern biscuit estuary' }],
    ['setup.newRecoveryCode'],
    ['setup.testCard'],
    ['backup.make', { passphrase: 'lantern biscuit estuary' }],
    ['backup.restore', { passphrase: '' }],
    ['server.view'],
    ['data.moveToShared'],
  ];
  for (const request of requests) expect((await attempt(...request)).failure.code).toBe('sign-in');
  await expect(ask('setup.begin', ADMINISTRATOR)).rejects.toThrow('set up already');
  expect(await ask('cards.latest', 'issued')).toEqual([]);
  await ask('session.enter', 'live');
  await expect(ask('cards.latest', 'issued')).rejects.toThrow('Sign in');
});

test('a locked desk does not say whose card is on the reader, nor offer the practice reader', async () => {
  const { ask, issue } = await liveWindow();
  await issue(blank(), TESS_WITH_EVERYTHING);
  await ask('session.signOut');
  await vi.waitFor(async () => expect((await ask('station.view')).card.kind).toBe('unknown'), 20_000);
  expect(JSON.stringify([await ask('station.view'), await ask('app.view')])).not.toMatch(/Tess|Exampleshire/);
  await ask('station.chooseReader', 'Practice reader');
  expect((await ask('station.view')).readerProblem).toContain('No reader');
});

function filesUnder(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());
}

test('no key is in any reply, event, log, trace, export or file', async () => {
  const logged = [];
  for (const method of ['log', 'warn', 'error'])
    vi.spyOn(console, method).mockImplementation((...line) => logged.push(line));
  const window = await liveWindow();
  const { ask, attempt, home } = window;
  const components = ['8F3A61D2C47B09E5B2169CF8035DA74E', '27C9E04B5A8D13F6790E42BD6C81F35A'];
  for (const hex of components)
    await ask('keys.addComponent', { role: 'write', of: 2, hex, check: '', aes: false });
  await ask('keys.generate', ['card', 'application', 'pin']);
  await ask('keys.store', { systemId: '' });
  const card = blank();
  await window.issue(card, TESS_WITH_EVERYTHING);
  await ask('trace.last');
  const image = await ask('inspect.withPin', '4821');
  await ask('inspect.saveImage', image);
  await ask('inspect.saveReport', { image, masked: false });
  await ask('inspect.registered', UID);
  await ask('holders.export', (await ask('cards.latest', 'issued'))[0].holderId);
  await ask('audit.export', {});
  await ask('backup.make', { passphrase: 'lantern biscuit estuary' });
  await ask('keys.export', { passphrase: 'lantern biscuit estuary' });
  await ask('keys.giveSealed', { role: 'check', version: 2, passphrase: 'lantern biscuit estuary' });
  await ask('keys.split', { role: 'service:0007', version: 2, of: 2 });
  await ask('scheme.exportSheet', (await ask('app.view')).schemes[0]);
  for (const [channel, { request }] of Object.entries(CONTRACT)) {
    if (request.safeParse(undefined).success && channel !== 'session.signOut') await attempt(channel);
  }

  const { contents } = (
    await unlockVault({ home, now: () => new Date() }, ADMINISTRATOR.name, ADMINISTRATOR.passphrase)
  ).vault;
  const keys = [
    contents.registerKey,
    ...components,
    ...contents.keySets.flatMap(({ masters }) => Object.values(masters)),
    ...[card.state.cardLevel, ...card.state.applications].flatMap((level) =>
      level.keys.map(({ bytes }) => bytes),
    ),
  ];
  expect(keys).toHaveLength(30);
  const asText = (value) =>
    JSON.stringify(value, (_, inner) =>
      ArrayBuffer.isView(inner) ? Buffer.from(inner).toString('hex') : inner,
    );
  const haystack = [
    asText([window.heard, logged]),
    ...[...filesUnder(home), ...filesUnder(window.saves)].map((path) => readFileSync(path, 'latin1')),
  ].join();
  const squeezed = haystack.replaceAll(' ', '').toUpperCase();
  for (const half of keys.flatMap((key) => [key.slice(0, 16), key.slice(16, 32)])) {
    const bytes = Buffer.from(half, 'hex');
    expect([
      squeezed.includes(half),
      ...[bytes.toString('latin1'), bytes.toString('base64', 0, 6), bytes.join()].map((form) =>
        haystack.includes(form),
      ),
    ]).not.toContain(true);
  }
  expect([ADMINISTRATOR.passphrase, 'ChangeKey'].map((text) => haystack.includes(text))).toEqual([
    false,
    true,
  ]);
  vi.restoreAllMocks();
});
