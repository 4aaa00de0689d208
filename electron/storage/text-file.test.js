import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../testing/bench';
import { decodeText, MEGABYTE, readJson } from './text-file';

const TEXT = '{"surname":"O’Šea"}';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['UTF-16 without a mark', Buffer.from(TEXT, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from('{"surname":"O\x92\x8Aea"}', 'latin1')],
])('%s is read', (_, bytes) => expect(decodeText(bytes)).toBe(TEXT));

test('a file that cannot be used is named, with the cause', () => {
  const folder = scratchFolder();
  const path = join(folder, 'holder.json');
  expect(() => readJson(path)).toThrow(`Cannot read ${path}: there is no such file`);
  expect(() => readJson(folder)).toThrow(/it is a folder|permission/);
  writeFileSync(path, ' \n');
  expect(() => readJson(path)).toThrow('is empty');
  writeFileSync(path, Buffer.from('"\xC1\xE8\xF1\xE8"', 'latin1'));
  expect(() => readJson(path)).toThrow('Save it as UTF-8');
  writeFileSync(path, Buffer.from('89504E470D0A1A0A0000000DC1E8F1', 'hex'));
  expect(() => readJson(path)).toThrow('wrong kind of file');
  writeFileSync(path, 'Forename,Surname');
  expect(() => readJson(path)).toThrow('does not begin with {');
  writeFileSync(path, '\r\n{\r\n  "forename": "Tess"\r\n  "surname": "Testcard"\r\n}');
  expect(() => readJson(path)).toThrow('line 3 lacks a comma');
  writeFileSync(path, Buffer.alloc(MEGABYTE + 1));
  expect(() => readJson(path)).toThrow('too large');
});
