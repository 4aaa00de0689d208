// The Nodes that the tests need beside this one, as conda-forge builds them.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './run.js';

/** Node 24 for Windows does not start under Wine 8. */
const NODES = {
  windows: { platform: 'win-64', major: 22, program: 'node.exe' },
  linux: { platform: 'linux-64', major: 24, program: 'bin/node' },
};

/** @param {string} folder */
function versionIn(folder) {
  const records = join(folder, 'conda-meta');
  return existsSync(records) ? /\bnodejs-([\d.]+)-/.exec(readdirSync(records).join())?.[1] : undefined;
}

/**
 * @param {keyof typeof NODES} system
 * @returns {{ path: string, version: string }}
 */
export function fetchNode(system) {
  const { platform, major, program } = NODES[system];
  const folder = join(ROOT, '.cache', `node-${major}-${platform}`);
  const options = ['--yes', '--quiet', '--override-channels', '--channel=conda-forge'];
  if (!versionIn(folder)) {
    const { error } = spawnSync(
      'micromamba',
      ['create', ...options, `--platform=${platform}`, `--prefix=${folder}`, `nodejs=${major}`],
      { stdio: 'inherit' },
    );
    if (error) throw new Error(`These tests need micromamba on the PATH, to fetch Node ${major}.`);
  }
  const version = versionIn(folder);
  if (!version) throw new Error(`micromamba did not install Node ${major} for ${platform}.`);
  return { path: join(folder, program), version };
}
