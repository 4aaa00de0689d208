import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test as base } from '@playwright/test';
import { material } from '../../electron/testing/material';
import { FREDERICK, TESS } from '../../shared/testing/holders';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist', 'cli.cjs');

export { FREDERICK, TESS };

function run(program, args, options) {
  return new Promise((resolve) => {
    const child = execFile(program, args, options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(options?.input);
  });
}

const freefareScript = process.platform === 'linux' && material('tools/freefare/freefare');

/** libfreefare as a second opinion. Undefined where the developers' material is not beside the checkout. */
export const freefare = freefareScript
  ? (port, ...args) => run('bash', [freefareScript, String(port), ...args])
  : undefined;

/** The built command line, with a folder and a home of its own. */
class Cli {
  children = [];

  constructor(folder) {
    mkdirSync(folder, { recursive: true });
    this.folder = folder;
    this.home = join(folder, 'home');
  }

  async run(...args) {
    const options = typeof args.at(-1) === 'object' ? args.pop() : {};
    const result = await run(process.execPath, [CLI, ...args, '--home', this.home], {
      cwd: this.folder,
      ...options,
    });
    return {
      ...result,
      json: args.includes('--json') && result.stdout ? JSON.parse(result.stdout) : undefined,
    };
  }

  start(...args) {
    const child = spawn(process.execPath, [CLI, ...args, '--home', this.home, '--json'], {
      cwd: this.folder,
    });
    this.children.push(child);
    return child;
  }

  /** Another computer's command line. */
  elsewhere(name) {
    return Object.assign(new Cli(join(this.folder, name)), { children: this.children });
  }

  /** Be head office. `port` is where it is listening. */
  async serveOffice(port, ...options) {
    const child = this.start('office', 'serve', '--port', String(port), ...options);
    return Object.assign(child, { port: JSON.parse(await once(child.stdout, 'data')).port });
  }

  file(name, content) {
    writeFileSync(
      join(this.folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
    return join(this.folder, name);
  }

  async card(name, chip = 'ev1-4k', ...options) {
    await this.run('sim', 'new', '--chip', chip, ...options, name);
    return join(this.folder, name);
  }

  issueArgs(reader, holder = FREDERICK, scheme = 'example') {
    return [
      'issue',
      '--practice',
      '--scheme',
      scheme,
      '--holder',
      this.file(`${holder.forename}.json`, holder),
      '--reader',
      reader,
    ];
  }

  issue(...args) {
    return this.run(...this.issueArgs(...args), '--json');
  }

  async serve(card) {
    return JSON.parse(await once(this.start('sim', 'serve', card, '--port', '0').stdout, 'data')).port;
  }

  /** Returns the function that removes it again. */
  async attach(card, ...options) {
    const child = this.start('sim', 'attach', card, ...options);
    await once(child.stdout, 'data');
    const exited = once(child, 'exit');
    return () => (child.kill('SIGKILL'), exited);
  }
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  cli: async ({}, use, testInfo) => {
    const cli = new Cli(testInfo.outputPath('data'));
    await use(cli);
    for (const child of cli.children) child.kill('SIGKILL');
  },
});
