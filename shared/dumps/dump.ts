import type { z } from 'zod';
import { fromHex, toHex, type Hex } from '../bytes';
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
    throw new BadDump(`is damaged: ${what} is not hex`);
  }
}

export function chipOf(
  uid: Uint8Array,
  version: Uint8Array | undefined,
): Pick<CardImage, 'family' | 'chip' | 'uid' | 'version'> {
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
