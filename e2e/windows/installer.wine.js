// Electron for Windows cannot be fetched everywhere, so this MSI has a placeholder where the window would be. The rest
// of it (Node, the command line, the drivers and the installer's own tables) is what a release has.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { fetchNode } from '../../scripts/other-nodes.js';
import { addCommandLine } from '../../scripts/packaging/command-line.js';
import { buildMsi } from '../../scripts/packaging/msi.js';
import { CLI, FREDERICK, ROOT } from '../support/cli';
import { test, windowsPath } from './wine';

const wordsOf = (line) => line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));

function buildReleases(wine) {
  const folder = join(wine.folder, 'unpacked');
  mkdirSync(folder);
  wine.compile('window-placeholder.c', join(folder, 'Cardwright.exe'));
  addCommandLine(folder, 'win32', fetchNode('windows'));
  const [older, newer, rebuilt] = ['older.msi', 'newer.msi', 'rebuilt.msi'].map((name) =>
    join(wine.folder, name),
  );
  writeFileSync(join(folder, 'only-in-the-older.txt'), '');
  buildMsi(folder, older, '0.1.0');
  rmSync(join(folder, 'only-in-the-older.txt'));
  buildMsi(folder, newer, '0.2.0');
  buildMsi(folder, rebuilt, '0.2.0');
  return { older, newer, rebuilt };
}

test('the MSI installs, issues and changes a card, upgrades and is removed', async ({ wine }) => {
  const { older, newer, rebuilt } = buildReleases(wine);
  const msiexec = (act, msi) => wine.run(['msiexec', act, windowsPath(msi), '/qn']).code;
  const programs = (...path) => wine.c('Program Files', 'Cardwright', ...path);
  const data = (...path) => wine.c('ProgramData', 'Cardwright', ...path);
  const appData = (...path) => wine.c('users', userInfo().username, 'AppData', ...path);
  // Wine puts it in the user's own menu, even for a per-machine package.
  const shortcut = appData('Roaming/Microsoft/Windows/Start Menu/Programs/Cardwright.lnk');
  const machinePath = () =>
    wine.run([
      'reg',
      'query',
      'HKLM\\System\\CurrentControlSet\\Control\\Session Manager\\Environment',
      '/v',
      'PATH',
    ]).stdout;
  const attempt = (line, options) =>
    wine.run(['C:\\Program Files\\Cardwright\\bin\\cardwright.cmd', ...wordsOf(line)], options);
  const cardwright = (line, options) => {
    const { code, stdout, stderr } = attempt(`${line} --json`, options);
    expect([code, stdout], `${line}: ${stderr}`).toEqual([0, expect.stringContaining('{')]);
    return JSON.parse(stdout);
  };
  const file = (name, content) => writeFileSync(join(wine.folder, name), content);
  const surnameOn = (...args) =>
    cardwright(...args).citizen.services[0].items.find(({ tag }) => tag === 'DF33').value;

  await test.step('it installs silently, with rights for every login', () => {
    expect(msiexec('/i', older)).toBe(0);
    expect([existsSync(shortcut), readdirSync(data())]).toEqual([true, []]);
    expect(JSON.parse(readFileSync(programs('bom.cdx.json'), 'utf8')).bomFormat).toBe('CycloneDX');
    // Wine keeps no rights, so they can only be read from the package.
    expect(String(execFileSync('msiinfo', ['export', older, 'MsiLockPermissionsEx']))).toContain(
      '0x1301bf;;;BU',
    );
    wine.restart();
    expect(cardwright('data where')).toMatchObject({ home: 'C:\\ProgramData\\Cardwright', shared: true });
    expect(wine.run(['cmd', '/c', 'cardwright', 'app', '--practice']).stdout).toBe('window --practice');
  });

  await test.step('a card is issued, changed and inspected, and a sheet imported', () => {
    file('fred.json', JSON.stringify(FREDERICK));
    file('renamed.json', JSON.stringify({ ...FREDERICK, surname: 'Newname' }));
    file('people.csv', 'Forename,Surname,DOB,House,Postcode\r\nZoë,Madeup,21/07/2004,12b,ZZ9 9ZZ\r\n');
    cardwright('sim new --chip ev1-4k card.json');
    const issued = cardwright('issue --practice --scheme example --holder fred.json --reader sim:card.json');
    expect(issued).toMatchObject({ outcome: 'issued', exchanges: 84 });
    expect(cardwright('amend --practice --holder renamed.json --reader sim:card.json').outcome).toBe(
      'amended',
    );
    expect(surnameOn('inspect --reader sim:card.json')).toBe('Newname');
    expect(cardwright('import people.csv --practice --scheme example').imported).toBe(1);
    expect(existsSync(data('practice', 'register.db'))).toBe(true);
  });

  await test.step('and again through winscard.dll', async () => {
    wine.compile('winscard.c', wine.c('windows', 'system32', 'winscard.dll'), '-shared', '-lws2_32');
    const env = { WINEDLLOVERRIDES: `${wine.env.WINEDLLOVERRIDES};winscard=n` };
    expect(cardwright('readers', { env })).toEqual({
      readers: [],
      driver: 'koffi',
      problem: expect.stringContaining('Windows starts it'),
    });
    cardwright('sim new --chip ev1-4k second.json');
    const server = spawn(process.execPath, [CLI, 'sim', 'serve', 'second.json', '--port', '0', '--json'], {
      cwd: wine.folder,
    });
    try {
      env.CARD_PORT = String(JSON.parse(await once(server.stdout, 'data')).port);
      expect(cardwright('readers', { env }).readers).toEqual([
        { name: 'Lecteur d’essai CL + SAM 0', hasCard: true, atr: '3B8180018080' },
      ]);
      const holder = { ...FREDERICK, cardNumber: undefined };
      file('second-holder.json', JSON.stringify(holder));
      const options = '--practice --test-card --holder second-holder.json --reader pcsc:essai';
      expect(cardwright(`issue --scheme example ${options}`, { env }).outcome).toBe('issued');
      file('second-holder.json', JSON.stringify({ ...holder, surname: 'Through' }));
      expect(cardwright(`amend ${options}`, { env }).outcome).toBe('amended');
      expect(surnameOn('inspect --reader pcsc:essai', { env })).toBe('Through');
    } finally {
      server.kill();
    }
  });

  await test.step('an upgrade replaces the programs, keeps the data, and cannot be gone back on', () => {
    const installed = () => readdirSync(programs(), { recursive: true }).sort();
    const before = installed();
    expect(msiexec('/i', newer)).toBe(0);
    expect(installed()).toEqual(before.filter((name) => name !== 'only-in-the-older.txt'));
    expect(msiexec('/i', older)).not.toBe(0);
    expect(msiexec('/i', rebuilt)).toBe(0);
    expect(wine.run(['uninstaller', '--list']).stdout.match(/Cardwright/g)).toHaveLength(1);
    expect(machinePath().match(/Cardwright\\bin/g)).toHaveLength(1);
    expect(cardwright('amend --practice --holder fred.json --reader sim:card.json').outcome).toBe('amended');
  });

  const signedIn = { input: 'kettle orchard viaduct\r\n' };
  const keys = () => cardwright('keys --date-is-right --operator "Ada Admin"', signedIn).versions;
  await test.step('an earlier release’s folder keeps working, and is moved', () => {
    const own = appData('Local', 'cardwright', 'Data');
    cpSync(join(ROOT, 'electron/testing/fixtures/desks/c2ca7ed/home'), own, { recursive: true });
    expect([cardwright('data where').shared, keys().length]).toEqual([false, 2]);
    expect(attempt('data move')).toMatchObject({ code: 1, stderr: expect.stringContaining('--operator') });
    cardwright('data move --date-is-right --operator "Ada Admin"', signedIn);
    expect([cardwright('data where').shared, keys().length, readdirSync(own)]).toEqual([true, 2, ['window']]);
  });

  await test.step('removal leaves the data, and nothing else', () => {
    expect(msiexec('/x', rebuilt)).toBe(0);
    expect([programs(), shortcut, data('live', 'vault.json')].map(existsSync)).toEqual([false, false, true]);
    expect(machinePath()).toMatch(/system32/);
    expect(machinePath()).not.toContain('Cardwright');
    expect(wine.run(['reg', 'query', 'HKLM\\Software\\Cardwright']).code).toBe(1);
  });

  await test.step('an upgrade stays in the folder that IT chose', () => {
    expect(wine.run(['msiexec', '/i', windowsPath(older), '/qn', 'INSTALLDIR=C:\\Apps\\Cards']).code).toBe(0);
    expect(msiexec('/i', newer)).toBe(0);
    const places = [
      programs(),
      ...['node.exe', 'only-in-the-older.txt'].map((name) => wine.c('Apps', 'Cards', name)),
    ];
    expect(places.map(existsSync)).toEqual([false, true, false]);
  });
});
