import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { expect } from '@playwright/test';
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

  /** Waits until the service has seen the card. */
  async lay(card) {
    const lift = await this.cli.attach(card);
    await expect.poll(() => this.reader()).toMatchObject({ hasCard: true });
    return lift;
  }
}

export const test = base.extend({
  pcscd: async ({ cli }, use, testInfo) => {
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
  },
});
