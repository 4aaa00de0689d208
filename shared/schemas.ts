import * as z from 'zod';
import { Failure } from './errors';

export const byte = z.int().min(0).max(255);

export function hexBytes(length?: number): z.ZodString {
  const hex = z.string().regex(/^[0-9A-F]*$/, 'must be upper-case hex');
  if (length === undefined) return hex.refine((text) => text.length % 2 === 0, 'must be whole bytes');
  return hex.length(2 * length, `must be ${2 * length} hex digits`);
}

export function describeIssues(error: z.ZodError): string {
  const describe = ({ path, message }: z.core.$ZodIssue): string =>
    path.length ? `${path.map(String).join('.')}: ${message}` : message;
  return error.issues.slice(0, 5).map(describe).join('; ');
}

export interface StoredFormat<T> {
  /** What the file's `format` member says. */
  id: string;
  version: number;
  noun: string;
  body: z.ZodType<T>;
}

export function toStored<T extends object>(format: StoredFormat<T>, body: T): string {
  return `${JSON.stringify({ format: format.id, formatVersion: format.version, ...body }, null, 2)}\n`;
}

const envelope = z.looseObject({ format: z.string(), formatVersion: z.int().min(1) });

/** Opens one of our versioned JSON files. `source` names it in messages. */
export function fromStored<T>(format: StoredFormat<T>, json: unknown, source: string): T {
  const { format: id, formatVersion = 0, ...rest } = envelope.safeParse(json).data ?? {};
  if (id !== format.id) throw new Failure('bad-input', `${source} is not a Cardwright ${format.noun}.`);
  if (formatVersion > format.version) {
    throw new Failure(
      'bad-input',
      `${source} was saved by a newer Cardwright. Update Cardwright to open it.`,
    );
  }
  const body = format.body.safeParse(rest);
  if (body.success) return body.data;
  throw new Failure('bad-input', `${source} is not a valid ${format.noun}: ${describeIssues(body.error)}.`);
}
