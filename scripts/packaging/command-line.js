import { chmodSync, cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BOM_FILE, installedBillOfMaterials } from '../bill-of-materials.js';
import { lockedPackage } from '../fetch-package.js';
import { ROOT } from '../run.js';
import { requireDrivers } from './drivers.js';

const LAUNCHERS = {
  win32: ['cardwright.cmd', '@"%~dp0..\\node.exe" "%~dp0..\\cli\\cli.cjs" %*\r\n'],
  linux: [
    'cardwright',
    '#!/bin/sh\nhere="$(dirname "$(readlink -f "$0")")/.."\nexec "$here/node" "$here/cli/cli.cjs" "$@"\n',
  ],
};

/**
 * Puts the command line beside the window in an unpacked application. It has its own Node, since the window's fuses
 * forbid running it as one.
 * @param {string} folder
 * @param {'win32' | 'linux'} platform
 * @param {{ path: string, version: string }} node
 */
export function addCommandLine(folder, platform, node) {
  const copy = (/** @type {string} */ from, /** @type {string[]} */ ...to) =>
    cpSync(from, join(folder, ...to), { recursive: true, dereference: true });
  copy(node.path, platform === 'win32' ? 'node.exe' : 'node');
  const nodeLicence = ['.', '..'].map((up) => join(dirname(node.path), up, 'LICENSE')).find(existsSync);
  if (nodeLicence) copy(nodeLicence, 'LICENSE.node.txt');
  copy(join(ROOT, 'LICENSE'), 'LICENSE.txt');
  copy(join(ROOT, 'dist', 'third-party-licences.txt'), 'third-party-licences.txt');
  for (const name of ['cli.cjs', 'pcsc-child.cjs', 'check-child.cjs'])
    copy(join(ROOT, 'dist', name), 'cli', name);

  const parts = {
    'better-sqlite3-multiple-ciphers': ['package.json', 'lib', `prebuilds/${platform}-x64.node`],
    koffi: ['package.json', 'index.cjs', 'src/koffi/index.cjs', 'src/koffi/src/static.cjs'],
    [`@koromix/koffi-${platform}-x64`]: ['package.json', 'index.js', `${platform}_x64/koffi.node`],
  };
  for (const [name, paths] of Object.entries(parts))
    for (const path of paths) copy(join(lockedPackage(name), path), 'cli', 'node_modules', name, path);
  requireDrivers(join(folder, 'cli'), platform, 'x64');

  const [launcher = '', text = ''] = LAUNCHERS[platform];
  mkdirSync(join(folder, 'bin'), { recursive: true });
  writeFileSync(join(folder, 'bin', launcher), text);
  chmodSync(join(folder, 'bin', launcher), 0o755);
  writeFileSync(join(folder, BOM_FILE), installedBillOfMaterials(node.version));
  writeFileSync(join(folder, 'installed.txt'), 'This file tells Cardwright that an installer put it here.\n');
}
