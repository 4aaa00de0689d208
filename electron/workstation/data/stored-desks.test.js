// Each folder was saved by testing/write-fixtures.js under a release, and is never edited.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { TESS_WITH_EVERYTHING } from '../../../shared/testing/people';
import { readCardFile, simulate } from '../../simulator/card-file';
import { chipNumber, premisesAt, scratchFolder } from '../../testing/bench';
import { ADMINISTRATOR, CLERK, DESK_FIXTURES, windowOn } from '../../testing/live';
import { hasPostgres, startPostgres } from '../../testing/postgres';
import { unlockVault } from '../accounts/sign-in';

describe.each(readdirSync(DESK_FIXTURES))('the desk that %s stored', (release) => {
  const at = (...path) => join(DESK_FIXTURES, release, ...path);
  const stored = JSON.parse(readFileSync(at('answers.json'), 'utf8'));

  function copyOf(name) {
    const home = scratchFolder();
    cpSync(at(name), home, { recursive: true });
    return home;
  }

  async function expectAnswers({ ask }, answers) {
    for (const { channel, request, answer } of answers) {
      // A PIN that was on the card's letter is now on one of its own.
      const asked = request?.what === 'letters' && answer[0].pin ? { ...request, what: 'pins' } : request;
      expect({ answer: await ask(channel, asked) }, channel).toMatchObject({ answer });
    }
  }

  async function expectWhole(window) {
    const { ask, lay } = window;
    await ask('session.signIn', ADMINISTRATOR);
    await expectAnswers(window, stored.live);
    expect(await ask('audit.verify')).toMatchObject({ sound: true });

    await ask('station.chooseReader', 'Desk reader');
    const pins = { issued: '4821', 'half-issued': '4821', 'half-amended': '1357' };
    for (const [name, pin] of Object.entries(pins)) {
      await lay(simulate(readCardFile(at(`${name}.json`))));
      if (name !== 'issued') await ask('desk.finish', { testCard: false });
      expect(await ask('inspect.withPin', pin), name).toHaveProperty('uid');
    }

    await lay(chipNumber(99));
    const issue = (cardNumber) =>
      ask('desk.issue', {
        scheme: 'exampleshire-card',
        holder: { ...TESS_WITH_EVERYTHING, ...(cardNumber && { cardNumber }) },
        testCard: false,
      });
    await expect(issue('6337100000000003'), 'the erased person’s').rejects.toThrow('never used twice');
    expect((await issue()).card.holder.cardNumber).toBe('6337100000000007');

    const [scheme] = (await ask('app.view')).schemes;
    await expect(ask('scheme.publish', { ...scheme, services: scheme.services.slice(0, 1) })).rejects.toThrow(
      /Remove Library \([1-9] cards?/,
    );
    expect(await ask('scheme.publish', { ...scheme, validityMonths: 7 })).toHaveProperty(
      'version',
      scheme.version + 1,
    );
  }

  test('answers as it did, finishes its half-written cards and carries on numbering', async () =>
    expectWhole(await windowOn(copyOf('home'))));

  test('does the same from its backup', async () => {
    const window = await windowOn();
    window.dialog.opens = at('desk.backup');
    await window.ask('backup.restoreToNewDesk', {
      lastNumbers: ['none'],
      passphrase: ADMINISTRATOR.passphrase,
    });
    await expectWhole(window);
  });

  test.runIf(hasPostgres)('does the same on its shared register', async () => {
    const [home, postgres] = [copyOf('shared-home'), await startPostgres()];
    onTestFinished(() => postgres.remove());
    const server = postgres.newDatabase();
    postgres.load(server, at('shared-register.sql'));
    const { vault } = await unlockVault(premisesAt(home), ADMINISTRATOR.name, ADMINISTRATOR.passphrase);
    // The server is a new one, on another port and with another certificate.
    vault.save({ server: { ...vault.contents.server, port: server.port, certificate: server.certificate } });
    await expectWhole(await windowOn(home));
  });

  test('keeps its practice register, tray and lessons', async () => {
    const window = await windowOn(copyOf('home'));
    await window.ask('session.enter', 'practice');
    await expectAnswers(window, stored.practice);
    expect((await window.ask('station.view')).tray).toMatchObject(stored.tray);
    expect(await window.ask('app.view')).toMatchObject({ deskName: 'Front desk', notices: [] });
  });

  test('keeps its lock-out, its clerk and its recovery code', async () => {
    const { ask, clock } = await windowOn(copyOf('home'));
    const [{ lastAt }] = JSON.parse(readFileSync(at('home', 'live', 'wrong-tries.json'), 'utf8'));
    clock.now = new Date(lastAt);
    await expect(ask('session.signIn', CLERK)).rejects.toThrow('too many wrong tries');
    clock.now = new Date(lastAt + 60_000);
    await ask('session.signIn', CLERK);
    await ask('session.recover', { ...CLERK, code: stored.recoveryCode });
    expect(await ask('app.view')).toMatchObject({ operator: { role: 'administrator' }, idleMinutes: 30 });
  });
});
