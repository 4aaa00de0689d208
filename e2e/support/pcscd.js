import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { ROOT } from './cli';
import { test as base } from './window';

export const VIRTUAL_READER = 'Virtual PCD 00 00';

const PCSCD = '/usr/sbin/pcscd';

class Pcscd {
  constructor(cli) {
    this.cli = cli;
  }

  async reader() {
    return (await this.cli.run('readers', '--json')).json.readers.find(({ name }) => name === VIRTUAL_READER);
  }

  async start() {
    this.process = spawn(PCSCD, ['--foreground'], { stdio: 'ignore' });
    await expect.poll(() => this.reader()).toBeTruthy();
  }

  async stop() {
    if (this.process?.exitCode === null && this.process.kill('SIGKILL')) await once(this.process, 'exit');
    this.process = undefined;
  }

  /** Has another program take the card. Returns the function that makes it let go. */
  async hold(how) {
    const other = spawn(process.execPath, [join(ROOT, 'e2e/support/other-program.js'), VIRTUAL_READER, how]);
    this.cli.children.push(other);
    await once(other.stdout, 'data');
    return () => (other.stdin.end(), once(other, 'exit'));
  }

  /** Programs started from now on get faulty-pcsc.c. Returns the function that asks for one fault. */
  withFaults() {
    const { folder } = this.cli;
    // A copy of the real library under another name, so that ours can take its own.
    const real = execFileSync('gcc', ['-print-file-name=libpcsclite.so.1'], { encoding: 'utf8' }).trim();
    const renamed = readFileSync(real, 'latin1').replaceAll('libpcsclite.so.1', 'libpcsclite.so.R');
    const copy = this.cli.file('libpcsclite.so.R', Buffer.from(renamed, 'latin1'));
    const source = join(ROOT, 'e2e/support/faulty-pcsc.c');
    const flags = ['-shared', '-fPIC', '-I/usr/include/PCSC', `-DFOLDER="${folder}"`];
    execFileSync('gcc', [...flags, source, copy, '-o', join(folder, 'libpcsclite.so.1')]);
    process.env.LD_LIBRARY_PATH = folder;
    return (fault) => this.cli.file(fault, '');
  }

  /** Waits until the service has seen the card. */
  async lay(card) {
    const lift = await this.cli.attach(card);
    await expect.poll(() => this.reader()).toMatchObject({ hasCard: true });
    return lift;
  }
}

export async function openOnVirtualReader(window) {
  await window.open();
  await window.goTo('Settings');
  await window.field(VIRTUAL_READER).click();
  await expect(window.status('Reader')).toContainText(VIRTUAL_READER);
  await window.goTo('Desk');
}

export async function beginWriting(window, holder) {
  await window.fillHolder(holder);
  await window.toCheck();
  await window.field('This is a test card').check();
  await window.button('Write this card').click();
  await expect(window.page.locator('.stages [aria-current]')).toHaveText('Cardholder details');
}

export const test = base.extend({
  driver: ['pcsclite', { option: true }],
  pcscd: async ({ cli, driver }, use, testInfo) => {
    const environment = { ...process.env };
    // pcsclite is left to be chosen by itself.
    if (driver === 'koffi') process.env.CARDWRIGHT_PCSC = driver;
    const installed = existsSync(PCSCD) && existsSync('/etc/reader.conf.d/vpcd');
    testInfo.skip(!installed && !process.env.CI, 'needs Debian’s pcscd and vsmartcard-vpcd');
    const pcscd = new Pcscd(cli);
    // A service that the machine runs itself is used, and left alone.
    if (!(await pcscd.reader())) {
      const mayStart = process.getuid() === 0 && spawnSync('pidof', ['pcscd']).status !== 0;
      testInfo.skip(!mayStart && !process.env.CI, 'needs root, or a running pcscd with the virtual reader');
      await pcscd.start();
    }
    await use(pcscd);
    await pcscd.stop();
    for (const name of ['CARDWRIGHT_PCSC', 'LD_LIBRARY_PATH']) {
      if (name in environment) process.env[name] = environment[name];
      else delete process.env[name];
    }
  },
});

export function onEachDriver(declareTests) {
  for (const driver of ['pcsclite', 'koffi'])
    test.describe(driver, () => {
      test.use({ driver });
      declareTests();
    });
}
