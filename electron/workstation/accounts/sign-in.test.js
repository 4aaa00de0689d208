import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { blank, premisesAt } from '../../testing/bench';
import { ADMINISTRATOR, liveWindow, windowOn } from '../../testing/live';
import { homePath } from '../data/home';
import { unlockVault } from './sign-in';

const CLERK = { name: 'Cleo Clerk', passphrase: 'lantern biscuit estuary' };

describe('signing in', () => {
  test('wrong tries are slowed, across a restart, and a name gives nothing away', async () => {
    const { home } = await liveWindow();
    const { ask, clock } = await windowOn(home);
    const wrong = { ...ADMINISTRATOR, passphrase: 'not the passphrase' };
    await expect(ask('session.signIn', { ...ADMINISTRATOR, name: 'Nobody' })).rejects.toThrow(
      'The name or the passphrase is wrong',
    );
    for (let tries = 0; tries < 3; tries++)
      await expect(ask('session.signIn', wrong)).rejects.toThrow('The name or the passphrase is wrong');
    await expect((await windowOn(home)).ask('session.signIn', ADMINISTRATOR)).rejects.toThrow(
      'Wait 5 seconds',
    );
    clock.now = new Date(+clock.now + 5000);
    await expect(ask('session.signIn', wrong)).rejects.toThrow('is wrong');
    await expect(ask('session.signIn', ADMINISTRATOR)).rejects.toThrow('Wait 10 seconds');
    clock.now = new Date(+clock.now + 10_000);
    await ask('session.signIn', { ...ADMINISTRATOR, name: ' ada  ADMIN' });
    expect((await ask('app.view')).operator).toMatchObject({ name: 'Ada Admin', role: 'administrator' });
  });

  test('an idle desk locks, but not in the middle of a card', async () => {
    const { ask, lay } = await liveWindow();
    const card = blank();
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await lay({
      atr: card.atr,
      reset: () => card.reset(),
      exchange: async (apdu) => (apdu[1] === 0xca && apdu[0] === 0x90 && (await held), card.exchange(apdu)),
    });
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => vi.useRealTimers());
    const operatorAfter = async (minutes) => (
      await vi.advanceTimersByTimeAsync(minutes * 60_000),
      (await ask('app.view')).operator
    );

    await ask('session.active');
    expect(await operatorAfter(9)).toBeDefined();
    await ask('session.active');
    expect(await operatorAfter(9)).toBeDefined();
    const issuing = ask('setup.testCard');
    expect(await operatorAfter(2)).toBeDefined();
    release();
    expect(await issuing).toMatchObject({ provedKeys: 15, card: { holder: { expiry: '2026-01-15' } } });
    expect(await operatorAfter(1)).toBeUndefined();
  });

  test('the recovery code works once, and only after it has been typed back', async () => {
    const { ask } = await liveWindow();
    const code = await ask('setup.newRecoveryCode');
    const recovery = { ...CLERK, code: code.toLowerCase().replaceAll('0', 'o').replaceAll(' ', '-') };
    await expect(ask('session.recover', recovery)).rejects.toThrow('not this desk’s recovery code');
    await expect(ask('setup.confirmRecoveryCode', 'ABCD')).rejects.toThrow('not the code');
    await ask('setup.confirmRecoveryCode', code);
    await ask('session.signOut');
    await ask('session.recover', recovery);
    expect(await ask('app.view')).toMatchObject({
      operator: { name: CLERK.name, role: 'administrator' },
      setup: { hasRecoveryCode: false },
    });
    await expect(ask('session.recover', recovery)).rejects.toThrow('not this desk’s');
  });

  test('operators are added, changed and removed, and the desk keeps an administrator', async () => {
    const { ask } = await liveWindow();
    await expect(ask('operators.add', { ...CLERK, passphrase: 'short', role: 'clerk' })).rejects.toThrow(
      'at least 12',
    );
    await expect(ask('operators.add', { ...CLERK, name: 'ada admin', role: 'clerk' })).rejects.toThrow(
      'already an operator',
    );
    await ask('operators.add', { ...CLERK, role: 'supervisor' });
    const [ada, cleo] = await ask('operators.list');
    await expect(ask('operators.setRole', { id: ada.id, role: 'clerk' })).rejects.toThrow(
      'must keep an administrator',
    );

    await ask('session.signIn', CLERK);
    await expect(
      ask('operators.resetPassphrase', { id: ada.id, passphrase: CLERK.passphrase }),
    ).rejects.toThrow('takes an administrator');
    const changed = { ...CLERK, passphrase: 'pebble cardigan meadow' };
    await expect(
      ask('session.changePassphrase', { current: 'wrong', passphrase: changed.passphrase }),
    ).rejects.toThrow('is wrong');
    await ask('session.changePassphrase', { current: CLERK.passphrase, passphrase: changed.passphrase });
    await expect(ask('session.signIn', CLERK)).rejects.toThrow('is wrong');
    await ask('session.signIn', changed);

    await ask('session.signIn', ADMINISTRATOR);
    await ask('operators.remove', cleo.id);
    await expect(ask('session.signIn', changed)).rejects.toThrow('is wrong');
  });

  test.each([
    [(vault) => ({ ...vault, contents: `00${vault.contents.slice(2, -2)}FF` }), 'is damaged'],
    [(vault) => ({ ...vault, formatVersion: 3 }), 'newer Cardwright'],
    [(vault) => ({ ...vault, locks: [{ ...vault.locks[0], cost: 40 }] }), 'is damaged'],
  ])('a vault that was altered is refused untouched (%#)', async (alter, reason) => {
    const { ask, home } = await liveWindow();
    const altered = JSON.stringify(alter(JSON.parse(readFileSync(homePath.vault(home), 'utf8'))));
    writeFileSync(homePath.vault(home), altered);
    await expect(ask('session.signIn', ADMINISTRATOR)).rejects.toThrow(reason);
    expect(readFileSync(homePath.vault(home), 'utf8')).toBe(altered);
  });
});

describe('the clock', () => {
  const YEAR_MS = 365 * 86_400_000;

  test.each([10, -10])('%i years out, it locks the desk and is asked about', async (years) => {
    const { ask, clock } = await liveWindow();
    clock.now = new Date(clock.now.getTime() + years * YEAR_MS);
    await expect(ask('cards.latest', 'issued')).rejects.toThrow('Sign in');
    await expect(ask('session.signIn', ADMINISTRATOR)).rejects.toMatchObject({ code: 'clock' });
    await ask('session.signIn', { ...ADMINISTRATOR, dateIsRight: true });
    await ask('session.signIn', ADMINISTRATOR);
    expect(await ask('cards.latest', 'issued')).toEqual([]);
  });

  test.each([10, -10])('set %i years out, it skips no lock-out', async (years) => {
    const { ask, attempt, clock } = await liveWindow();
    clock.uptime = 1000;
    for (let n = 0; n < 3; n++) await attempt('session.signIn', { ...ADMINISTRATOR, passphrase: 'wrong' });
    clock.now = new Date(clock.now.getTime() + years * YEAR_MS);
    const signIn = () => ask('session.signIn', { ...ADMINISTRATOR, dateIsRight: true });
    await expect(signIn()).rejects.toThrow('too many wrong tries');
    clock.uptime += 6;
    await signIn();
  });
});

test('six right sign-ins at once all get in, and six wrong ones get three tries', async () => {
  const { home } = await liveWindow();
  const sixOf = (passphrase) =>
    Promise.all(
      Array.from({ length: 6 }, () =>
        unlockVault(premisesAt(home), ADMINISTRATOR.name, passphrase).then(
          ({ wrongTries }) => wrongTries,
          ({ message }) => /too many/.test(message),
        ),
      ),
    );
  expect(await sixOf(ADMINISTRATOR.passphrase)).toEqual([0, 0, 0, 0, 0, 0]);
  expect(await sixOf('wrong')).toEqual([false, false, false, true, true, true]);
});
