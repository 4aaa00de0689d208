import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './run.js';

/**
 * Unpacks a package into the cache, whatever system it is for, and gives its folder.
 * @param {string} spec
 * @param {string} integrity
 */
function fetchPackage(spec, integrity) {
  const cache = join(ROOT, '.cache', 'packages');
  const folder = join(cache, spec.replace('/', '+'));
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const cwd = mkdtempSync(join(cache, 'unpacking-'));
  try {
    const archive = execFileSync('npm', ['pack', spec, '--silent', '--pack-destination', cwd], {
      cwd,
      encoding: 'utf8',
    }).trim();
    const hash = createHash('sha512').update(readFileSync(join(cwd, archive)));
    if (`sha512-${hash.digest('base64')}` !== integrity) throw new Error(`${spec} has the wrong checksum.`);
    execFileSync('tar', ['xzf', archive, '--no-same-owner'], { cwd });
    renameSync(join(cwd, 'package'), folder);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
  return folder;
}

/** @type {Record<string, { version: string, integrity: string, license?: string, os?: string[], cpu?: string[] }>} */
export const LOCKED = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).packages;

/**
 * The folder of a package in the lock file, fetched if npm left it out as being for another system.
 * @param {string} name
 */
export function lockedPackage(name) {
  const [installed, locked] = [join(ROOT, 'node_modules', name), LOCKED[`node_modules/${name}`]];
  if (!locked) throw new Error(`${name} is not in the lock file.`);
  return existsSync(installed) ? installed : fetchPackage(`${name}@${locked.version}`, locked.integrity);
}
