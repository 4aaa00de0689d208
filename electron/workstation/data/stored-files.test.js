// Each folder of fixtures was written by a release, and is never edited. Every later release must open all of it.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { TESS_WITH_EVERYTHING } from '../../../shared/testing/people';
import { readCardFile, simulate } from '../../simulator/card-file';
import { premisesAt, scratchFolder } from '../../testing/bench';
import { ADMINISTRATOR, windowOn } from '../../testing/live';
import { signIn } from '../accounts/sign-in';

const FIXTURES = fileURLToPath(new URL('../../testing/fixtures/files', import.meta.url));
const { passphrase } = ADMINISTRATOR;

describe.each(readdirSync(FIXTURES))('what %s stored', (release) => {
  function copy() {
    const folder = scratchFolder();
    cpSync(join(FIXTURES, release), folder, { recursive: true });
    return (...path) => join(folder, ...path);
  }

  async function expectWholeDesk({ ask, lay }, at) {
    await ask('session.signIn', ADMINISTRATOR);
    expect(await ask('audit.verify')).toMatchObject({ sound: true });
    expect(await ask('batch.list')).toMatchObject([{ name: 'year7.csv', total: 1 }]);
    expect(await ask('classic.keys')).toHaveLength(1);
    const [{ id }] = await ask('holders.search', 'testcard');
    const { revision, details, cards } = await ask('holders.open', id);
    expect(details).toMatchObject({ forename: 'Tess', postcode: TESS_WITH_EVERYTHING.postcode });

    // A new PIN takes the master keys, the sealed PIN key and the card itself.
    await ask('station.chooseReader', 'Desk reader');
    await lay(simulate(readCardFile(at('simulated-card.json'))));
    const holder = { ...TESS_WITH_EVERYTHING, surname: 'Newname', pin: '9753' };
    expect(
      await ask('desk.amend', { cardId: cards[0].id, holder, existing: { id, revision }, testCard: false }),
    ).toMatchObject({ outcome: 'amended' });
  }

  test('the vault, register and settings open, and their card can be changed', async () => {
    const at = copy();
    const window = await windowOn(at('home'));
    expect(await window.ask('app.view')).toMatchObject({ practice: false, notices: [] });
    expect((await window.ask('learn.progress')).completed).toMatchObject([{ learner: 'Terry Trainee' }]);
    await expectWholeDesk(window, at);
  });

  test('the backup is restored', async () => {
    const [at, window] = [copy(), await windowOn()];
    window.dialog.opens = at('desk.backup');
    await window.ask('backup.restoreToNewDesk', { lastNumbers: ['none'], passphrase });
    await expectWholeDesk(window, at);
  });

  const OPENERS = {
    'scheme.json': ({ ask }, file) => ask('scheme.import', file).then(({ name }) => name),
    'sealed-keys.json': ({ ask }, file) =>
      ask('setup.begin', { ...ADMINISTRATOR, keys: { file, passphrase } }).then(() => ask('keys.view')),
    card: ({ ask }, file) => ask('inspect.file', file),
  };

  test.each([
    ['scheme.json', 'Exampleshire card'],
    ['sealed-keys.json', 'EXAM'],
    ['card-image.json', '5465737463617264'],
    ['simulated-card.json', '5465737463617264'],
    ['classic-image.json', '4F6C6463617264'],
    ['simulated-classic.json', '4F6C6463617264'],
  ])('%s opens, and is refused if it is from a newer release', async (name, content) => {
    const [path, window, open] = [copy()(name), await windowOn(), OPENERS[name] ?? OPENERS.card];
    const file = window.upload(path);
    makeNewer(path);
    await expect(open(window, window.upload(path))).rejects.toThrow('newer Cardwright');
    expect(JSON.stringify(await open(window, file))).toContain(content);
  });

  test.each([
    ['home/live/vault.json', ({ ask }) => ask('session.signIn', ADMINISTRATOR)],
    ['home/practice/learning.json', ({ ask }) => ask('learn.complete', 'tlv')],
    [
      'home/settings.json',
      ({ ask }) =>
        ask('app.setTheme', 'dark')
          .then(() => ask('app.view'))
          .then(({ notices }) => Promise.reject(new Error(notices[0]))),
    ],
    [
      'desk.backup',
      ({ ask }) => ask('session.signIn', ADMINISTRATOR).then(() => ask('backup.restore', { passphrase })),
    ],
  ])('a newer %s is refused untouched', async (name, use) => {
    const at = copy();
    const newer = makeNewer(at(name));
    const window = await windowOn(at('home'));
    window.dialog.opens = at(name);
    await expect(use(window)).rejects.toThrow('newer Cardwright');
    expect(readFileSync(at(name)).equals(newer)).toBe(true);
  });

  test('a newer register is refused untouched', async () => {
    const at = copy();
    const open = () => signIn(premisesAt(at('home')), ADMINISTRATOR.name, passphrase);
    const { register } = await open();
    await register.db.updateTable('register_version').set({ version: 999 }).execute();
    await register.close();
    const newer = readFileSync(at('home/live/register.db'));
    await expect(open()).rejects.toThrow('newer Cardwright');
    expect(readFileSync(at('home/live/register.db')).equals(newer)).toBe(true);
  });
});

function makeNewer(path) {
  const newer = Buffer.from(
    readFileSync(path, 'latin1').replace(/"formatVersion": \d/, '"formatVersion": 9'),
    'latin1',
  );
  writeFileSync(path, newer);
  return newer;
}
