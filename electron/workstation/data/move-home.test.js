import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { SCHEME_KEY_ROLES } from '../../../shared/ipc/keys/types';
import { TESS_WITH_EVERYTHING } from '../../../shared/testing/people';
import { writeWhole } from '../../storage/text-file';
import { chipNumber, premisesAt, scratchFolder } from '../../testing/bench';
import { ADMINISTRATOR, CLERK, liveWindow, namesOnCards, windowOn } from '../../testing/live';
import { unlockVault } from '../accounts/sign-in';
import { chooseHome, dataFolders, dataIn } from './data-folders';
import { askForMove, finishMove } from './move-home';

/** After so many renames and removals, one fails (`once`) or all do, as they would for a program that was killed. */
const disk = vi.hoisted(() => ({ stepsLeft: Infinity, once: false }));
vi.mock('../../storage/renames', async (original) => {
  const real = await original();
  const counted =
    (act) =>
    (...paths) => {
      if (disk.stepsLeft-- > 0) return act(...paths);
      if (disk.once) disk.stepsLeft = Infinity;
      throw Object.assign(new Error('held'), { code: 'EBUSY' });
    };
  return {
    ...real,
    renameWhenFree: counted(real.renameWhenFree),
    removeWhenFree: counted(real.removeWhenFree),
  };
});
afterEach(() => (Object.assign(disk, { stepsLeft: Infinity, once: false }), vi.unstubAllEnvs()));

function foldersWith(own, shared) {
  const folders = { own: scratchFolder(), shared: scratchFolder() };
  for (const [which, names] of Object.entries({ own, shared }))
    for (const name of names) {
      mkdirSync(join(folders[which], name));
      writeFileSync(join(folders[which], name, which), '');
    }
  return folders;
}

test.each([
  [[], [], 'shared'],
  [['window', 'logs'], [], 'shared'],
  [['practice'], ['practice'], 'own'],
  [['practice'], ['live'], 'shared'],
  [['live'], [], 'own'],
  [['live'], ['live'], 'own'],
])('a login with %j, on a computer with %j, uses the %s folder', (own, shared, used) => {
  const folders = foldersWith(own, shared);
  expect(chooseHome(folders)).toBe(folders[used]);
});

test('a folder that is asked for by name is the only one, and a copy that was not installed has no shared one', () => {
  const [named, shared] = [scratchFolder(), scratchFolder()];
  expect(dataFolders().shared).toBeUndefined();
  vi.stubEnv('CARDWRIGHT_SHARED_HOME', shared);
  expect([dataFolders().shared, dataFolders(named)]).toEqual([shared, { own: named }]);
});

test('a live desk is moved by an administrator, and another login carries on with it', async () => {
  const [folders, restart] = [foldersWith([], []), vi.fn()];
  mkdirSync(join(folders.own, 'practice'));
  const first = await liveWindow(undefined, { folders, restart });
  await first.issue(chipNumber(1), TESS_WITH_EVERYTHING);
  await first.ask('data.moveToShared');
  expect(restart).toHaveBeenCalledOnce();
  await first.close();
  expect(() => chooseHome(folders)).toThrow('being moved');

  const again = await windowOn(undefined, { folders });
  expect(await again.ask('app.view')).toMatchObject({ home: folders.shared, notices: [] });
  expect(readdirSync(folders.own)).toEqual(['in-use', 'logs']);
  await again.ask('session.enter', 'practice');
  const other = await windowOn(undefined, { folders: { ...folders, own: scratchFolder() } });
  expect((await other.ask('app.view')).practice).toBe(false);
  await other.ask('session.signIn', ADMINISTRATOR);
  expect([await namesOnCards(other), (await other.ask('audit.verify')).sound]).toEqual([['Tess'], true]);
});

test.each([
  ['own', 'window is open'],
  ['shared', 'another login'],
])('nothing is moved while a program has the %s folder open', async (which, reason) => {
  const folders = foldersWith(['live'], []);
  const other = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60_000)'], { stdio: 'ignore' });
  writeWhole(join(folders[which], 'in-use', String(other.pid)), '');
  expect(() => askForMove(folders)).toThrow(reason);
  other.kill('SIGKILL');
  await once(other, 'exit');
  askForMove(folders);
});

test('a move that was killed, and then overtaken by another login’s, leaves no copy behind', () => {
  for (let steps = 1; steps < 4; steps++) {
    const folders = foldersWith(['live', 'practice'], []);
    askForMove(folders);
    disk.stepsLeft = steps;
    expect(() => finishMove(folders, new Date())).toThrow();
    disk.stepsLeft = Infinity;
    mkdirSync(join(folders.shared, 'live'));
    expect(() => finishMove(folders, new Date())).toThrow('already a live desk');
    expect([readdirSync(folders.shared), dataIn(folders.own)]).toEqual([['live'], ['practice', 'live']]);
  }
});

test('a live desk is never moved over another', () => {
  const folders = foldersWith(['live', 'practice'], []);
  askForMove(folders);
  mkdirSync(join(folders.shared, 'live'));
  expect(() => finishMove(folders, new Date())).toThrow('already a live desk');
  expect([chooseHome(folders), dataIn(folders.own)]).toEqual([folders.own, ['practice', 'live']]);
  expect(() => askForMove(folders)).toThrow('already a live desk');
});

test.each(['is killed', 'meets a held file'])('a move that %s at any step leaves one live desk', (fate) => {
  for (let steps = 0, whole = false; !whole; steps++) {
    const folders = foldersWith(['live', 'practice', 'live-before-1'], ['practice']);
    askForMove(folders);
    Object.assign(disk, { stepsLeft: steps, once: fate !== 'is killed' });
    try {
      finishMove(folders, new Date());
      whole = true;
    } catch {
      // The next start takes it from there.
    }
    const open = Object.values(folders).filter((folder) => existsSync(join(folder, 'live')));
    expect(open.length).toBeLessThan(2);
    disk.stepsLeft = Infinity;
    finishMove(folders, new Date());
    const home = chooseHome(folders);
    if (fate === 'is killed') expect(home).toBe(folders.shared);
    for (const name of ['live', 'practice', 'live-before-1'])
      expect(readdirSync(join(home, name))).toEqual(['own']);
    const other = home === folders.own ? folders.shared : folders.own;
    expect(readdirSync(other).filter((name) => !name.startsWith('practice'))).toEqual([]);
  }
});

test('two logins on one folder lose none of each other’s keys, operators or settings', async () => {
  const first = await liveWindow();
  await first.ask('operators.add', { ...CLERK, role: 'administrator' });
  const second = await windowOn(first.home);
  await second.ask('session.signIn', CLERK);
  const { vault: stale } = await unlockVault(premisesAt(first.home), CLERK.name, CLERK.passphrase);

  await first.ask('keys.generate', SCHEME_KEY_ROLES);
  await first.ask('keys.store', { systemId: '' });
  await first.ask('app.setDeskName', 'Counter');
  expect(() => stale.save({ idleMinutes: 5 })).toThrow('another login');
  await second.ask('setup.setIdleMinutes', 5);
  await second.ask('app.setTheme', 'dark');
  for (const { ask } of [first, second]) expect((await ask('keys.view')).versions).toHaveLength(2);
  expect(await second.ask('app.view')).toMatchObject({ deskName: 'Counter', idleMinutes: 5 });

  await first.ask('operators.remove', (await second.ask('app.view')).operator.id);
  await expect(second.ask('cards.latest', 'issued')).rejects.toThrow('Sign in');
  await vi.waitFor(async () => expect((await second.ask('app.view')).operator).toBeUndefined(), 20_000);
});
