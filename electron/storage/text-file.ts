import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Failure, messageOf } from '../../shared/errors';
import { looksMisread } from '../../shared/holder/garbled';
import { parseJson } from '../../shared/json';
import { removeWhenFree, renameWhenFree } from './renames';

export const MEGABYTE = 1024 * 1024;
const WORDS_EXAMINED = 20_000;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is not a folder',
  EEXIST: 'part of its path is not a folder',
  EBUSY: 'another program has it open',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
};

export function fileFailure(verb: string, path: string, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new Failure('bad-input', `Cannot ${verb} ${path}: ${cause}.`);
}

export function requireSize(size: number, maxBytes: number, name: string): void {
  if (size > maxBytes) {
    throw new Failure(
      'bad-input',
      `${name} is too large: the limit for this kind of file is ${maxBytes / MEGABYTE} MB.`,
    );
  }
}

export function readBytes(path: string, maxBytes: number): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const stats = fstatSync(descriptor);
    if (stats.isCharacterDevice()) throw new Failure('bad-input', `${path} is a device, not a file.`);
    requireSize(stats.size, maxBytes, path);
    const bytes = readFileSync(descriptor);
    // A pipe has no size until it has been read.
    requireSize(bytes.length, maxBytes, path);
    return bytes;
  } catch (error) {
    throw fileFailure('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second] = bytes;
  // Without a mark, the zero half of an opening ASCII character gives it away.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : undefined;
}

/** UTF-8 or UTF-16, with or without a mark; failing those, Windows-1252, as British offices save it. */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Streaming avoids a shortcut in some Node versions that takes this for Latin-1 and loses ’ and Š.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

const isOneByte = (bytes: Uint8Array): boolean => !utf16Order(bytes) && !isUtf8(bytes);

/** Each different word that is not plain ASCII, with where it first stands. */
function* accentedWords(text: string): Generator<[word: string, at: number]> {
  const [accent, seen] = [/[^\0-\x7f][^\s,;|"]{0,40}/g, new Set<string>()];
  for (let found; seen.size < WORDS_EXAMINED && (found = accent.exec(text));) {
    let from = found.index;
    while (from > Math.max(0, found.index - 40) && !/[\s,;|"]/.test(text[from - 1]!)) from--;
    const word = text.slice(from, accent.lastIndex);
    if (!seen.has(word)) yield [word, from];
    seen.add(word);
  }
}

/** Names in another code page, or in two encodings at once, would go on a card as nonsense. */
function requireWindows1252(text: string, name: string): void {
  for (const [word, at] of accentedWords(text)) {
    if (!looksMisread(word) && !/[^\0-\x7f]{3}|[\xc2-\xdf][\x80-\xbf]/.test(word)) continue;
    const line = text.slice(0, at).split(/\r\n?|\n/).length;
    throw new Failure(
      'bad-input',
      `${name} is in a text encoding that cannot be told for sure: line ${line} would read “${word}”. Save it as UTF-8, on the computer that made it.`,
    );
  }
}

/** A word that is sound as Windows-1252, but has a letter that is a commoner one in Polish, Czech, Turkish, Welsh or Mac text. */
export function doubtfulWordIn(bytes: Uint8Array): string | undefined {
  if (!isOneByte(bytes)) return undefined;
  for (const [word] of accentedWords(decodeText(bytes)))
    if (
      /[ðþýÐÞÝøØìÈòõûãæœŒšžŠŽŸ]|ñ(?![aeiouáéíóú])|ê[bdk]|[a-z]{2}è[aeiouk]|[a-z][ºª…][a-z]|[a-z]’(?![stdm]\b|ll|ve|re)[a-z]/.test(
        word,
      )
    )
      return word;
  return undefined;
}

/** A picture, an archive or a PDF. */
export function looksBinary(bytes: Uint8Array): boolean {
  const opening = decodeText(bytes.subarray(0, 2000));
  return opening.startsWith('%PDF') || opening.includes('\0\0');
}

export function jsonFrom(bytes: Uint8Array, name: string): unknown {
  if (looksBinary(bytes))
    throw new Failure('bad-input', `${name} is the wrong kind of file: JSON is needed.`);
  return parseJson(decodeStrictly(bytes, name), name);
}

/** For text that may end up on a card. */
export function decodeStrictly(bytes: Uint8Array, name: string): string {
  const text = decodeText(bytes);
  if (isOneByte(bytes)) requireWindows1252(text, name);
  return text;
}

export function readJson(path: string, maxBytes = MEGABYTE): unknown {
  return jsonFrom(readBytes(path, maxBytes), path);
}

/** The file is either wholly old or wholly new, wherever the program is stopped. It keeps its mode and owner. */
export function writeWhole(
  path: string,
  content: string | Uint8Array,
  { fsync = true, secret = false } = {},
): void {
  let partial: string | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    const old = statSync(path, { throwIfNoEntry: false });
    if (old?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    const target = old ? realpathSync(path) : path;
    const descriptor = openSync((partial = `${target}.${randomUUID()}`), 'wx', secret ? 0o600 : 0o666);
    try {
      if (old && process.getuid?.() === 0) fchownSync(descriptor, old.uid, old.gid);
      if (old && !secret && process.platform !== 'win32') fchmodSync(descriptor, old.mode);
      writeFileSync(descriptor, content);
      if (fsync) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameWhenFree(partial, target);
  } catch (error) {
    if (partial && existsSync(partial)) removeWhenFree(partial);
    throw fileFailure('save', path, error);
  }
}

/** The same for a file that is too large to hold in memory. Its folder must exist. */
export async function writeGradually(
  path: string,
  fill: (append: (part: string | Uint8Array) => Promise<void>) => Promise<void>,
  { secret = false } = {},
): Promise<void> {
  const partial = `${path}.partial`;
  try {
    const file = await open(partial, 'w', secret ? 0o600 : 0o666);
    try {
      await fill((part) => file.appendFile(part));
      await file.sync();
    } finally {
      await file.close();
    }
    renameWhenFree(partial, path);
  } catch (error) {
    if (existsSync(partial)) removeWhenFree(partial);
    throw fileFailure('save', path, error);
  }
}

/** None, if there is no such folder. */
export function namesIn(folder: string): string[] {
  try {
    return existsSync(folder) ? readdirSync(folder) : [];
  } catch (error) {
    throw fileFailure('read', folder, error);
  }
}
