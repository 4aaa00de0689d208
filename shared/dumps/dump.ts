import type { z } from 'zod';
import { asciiBytes, fromHex, toHex, type Hex } from '../bytes';
import type { AnyImage } from '../card/any-image';
import { identifyChip } from '../card/chips';
import { holdsRecords, type CardImage, type FileContent, type FileSettings } from '../card/image';
import { FREE, readersOf } from '../card/rights';
import { Failure } from '../errors';
import { describeIssues } from '../schemas';

/** What one file held. */
export interface Dump {
  format: string;
  cards: AnyImage[];
  /** The kinds of the cards in it that cannot be shown. */
  skipped: string[];
}

/** Several files' cards as one file's. */
export function joined(dumps: Dump[]): Dump {
  return {
    format: [...new Set(dumps.map(({ format }) => format))].join(', '),
    cards: dumps.flatMap(({ cards }) => cards),
    skipped: dumps.flatMap(({ skipped }) => skipped),
  };
}

/** The message completes a sentence that begins with the file's name. */
export class BadDump extends Failure {
  constructor(fault: string) {
    super('bad-input', fault);
  }
}

export function shaped<T>(schema: z.ZodType<T>, json: unknown): T {
  const parsed = schema.safeParse(json);
  if (!parsed.success) throw new BadDump(`is damaged: ${describeIssues(parsed.error)}`);
  return parsed.data;
}

export function parseHex(text: string, what: string): Uint8Array {
  try {
    return fromHex(text.replace(/\s/g, ''));
  } catch {
    throw new BadDump(
      `is damaged: ${what} is ${/^[\da-f\s]+$/i.test(text) ? 'cut short, or has lost a digit' : 'not hex'}`,
    );
  }
}

/** In every runtime that we use, though not in the language's own types. */
declare function atob(encoded: string): string;

export function parseBase64(encoded: string | null | undefined, what: string): Uint8Array {
  try {
    return asciiBytes(atob((encoded ?? '').replace(/[\s=]/g, '')));
  } catch {
    throw new BadDump(`is damaged: ${what} is not Base64`);
  }
}

export function chipOf(
  uid: Uint8Array,
  version: Uint8Array | undefined,
): Pick<CardImage, 'family' | 'chip' | 'uid' | 'version'> {
  if (version && version.length < 7) throw new BadDump('is damaged: the chip’s version is cut short');
  return {
    family: 'desfire',
    chip: version ? identifyChip(version) : 'unknown',
    uid: toHex(uid),
    version: version && toHex(version),
  };
}

/** Tools write nothing both for a file that they could not read and for one that they did not save. */
export function contentOf(settings: FileSettings | undefined, data: Hex | undefined): FileContent {
  if (data) return { kind: 'read', data };
  if (settings && !readersOf(settings).includes(FREE)) return { kind: 'locked' };
  return holdsRecords(settings) && settings.records === 0 ? { kind: 'read', data: '' } : { kind: 'unread' };
}
