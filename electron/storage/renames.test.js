import { once } from 'node:events';
import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { scratchFolder } from '../testing/bench';
import { removeWhenFree, renameWhenFree, whenFree } from './renames';
import { writeWhole } from './text-file';

const isWindows = process.platform === 'win32';

function failing(code, times) {
  return () => {
    if (times-- > 0) throw Object.assign(new Error(code), { code });
    return 'done';
  };
}

test('a file that is held is waited for, but not for ever, and no other fault is', () => {
  expect(whenFree(failing('EBUSY', 4))).toBe('done');
  expect(() => whenFree(failing('EBUSY', Infinity), 50)).toThrow('EBUSY');
  expect(() => whenFree(failing('ENOENT', 1))).toThrow('ENOENT');
});

/** As a virus scanner does: opened with no sharing (libuv's EXLOCK), and let go a moment later. */
async function scan(path) {
  const code = `const fs = require('node:fs'), { parentPort, workerData } = require('node:worker_threads');
    const file = fs.openSync(workerData, 0x10000000);
    parentPort.postMessage('held');
    setTimeout(() => fs.closeSync(file), 700);`;
  await once(new Worker(code, { eval: true, workerData: path }), 'message');
}

test.runIf(isWindows)('saving, moving and removing outlast a virus scanner', async () => {
  const folder = scratchFolder();
  const [path, moved] = [join(folder, 'vault.json'), join(folder, 'moved.json')];
  writeWhole(path, 'old');
  await scan(path);
  expect(() => readFileSync(path)).toThrow('EBUSY');
  writeWhole(path, 'new');
  await scan(path);
  renameWhenFree(path, moved);
  expect([readdirSync(folder), readFileSync(moved, 'utf8')]).toEqual([['moved.json'], 'new']);
  await scan(moved);
  removeWhenFree(moved);
  expect(existsSync(moved)).toBe(false);
});

test.skipIf(isWindows)('saving keeps a file’s mode, and a link to it', () => {
  const folder = scratchFolder();
  const [path, link] = [join(folder, 'file'), join(folder, 'link')];
  writeWhole(path, 'old');
  chmodSync(path, 0o660);
  symlinkSync(path, link);
  writeWhole(link, 'new');
  expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['new', 0o660]);
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
});

test('a save that fails leaves nothing behind', () => {
  const folder = scratchFolder();
  writeWhole(join(folder, 'taken', 'file'), '');
  expect(() => writeWhole(join(folder, 'taken'), 'text')).toThrow('it is a folder');
  expect(readdirSync(folder)).toEqual(['taken']);
});
