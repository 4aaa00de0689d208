import { setImmediate as breathe } from 'node:timers/promises';
import { parse as parseStream, type Options } from 'csv-parse';
import { parse } from 'csv-parse/sync';
import { Failure, messageOf } from '../../../shared/errors';
import { MAX_SHEET_BYTES, MAX_SHEET_ROWS } from '../../../shared/ipc/imports/types';
import { decodeStrictly, looksBinary, requireSize } from '../../storage/text-file';
import type { Watcher } from './in-turns';
import { readWorkbook } from './read-workbook';
import { tooManyRows, type Sheet } from './sheet';

const DELIMITERS = [',', ';', '\t', '|'];
const SLICE = 64 * 1024;
const FORGIVING: Options = {
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  record_delimiter: ['\r\n', '\n', '\r'],
};

/** The one that makes the most cells of the opening rows. Commas in a few names do not outvote it. */
function delimiterOf(text: string): string {
  const opening = text.slice(0, SLICE);
  const cellsWith = (delimiter: string): number => {
    try {
      return (
        parse(opening, { ...FORGIVING, delimiter, to: 30, skip_records_with_error: true }) as string[][]
      ).flat().length;
    } catch {
      return 0;
    }
  };
  return DELIMITERS.map((delimiter) => [delimiter, cellsWith(delimiter)] as const).sort(
    (a, b) => b[1] - a[1],
  )[0]![0];
}

function hasTooManyLines(text: string): boolean {
  const ending = text.includes('\n') ? '\n' : '\r';
  let lines = 0;
  // The header and a title are allowed for here; rows are counted exactly once they are parsed.
  for (let at = text.indexOf(ending); at >= 0; at = text.indexOf(ending, at + 1))
    if (++lines > MAX_SHEET_ROWS + 1) return true;
  return false;
}

async function readDelimited(whole: string, name: string, watch?: Watcher): Promise<Sheet> {
  const [separatorLine = '', stated] = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n)/i.exec(whole) ?? [];
  const text = whole.slice(separatorLine.length, whole.endsWith('\x1a') ? -1 : undefined);
  if (hasTooManyLines(text)) throw tooManyRows(name);

  const rows: Sheet = [];
  let failure: unknown;
  const parser = parseStream({ ...FORGIVING, delimiter: stated ?? delimiterOf(text) });
  const ended = new Promise((resolve) =>
    parser
      .on('data', (row: string[]) => rows.push(row))
      .on('error', (error) => resolve((failure = error)))
      .on('end', resolve),
  );
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length && !failure; at += SLICE) {
    parser.write(bytes.subarray(at, at + SLICE));
    await breathe();
    watch?.('reading', at / bytes.length);
  }
  parser.end();
  await ended;
  if (!failure) return rows;
  const unclosed = (failure as { code?: string }).code === 'CSV_QUOTE_NOT_CLOSED';
  throw new Failure(
    'bad-input',
    `${name} cannot be read from row ${rows.length + 1} on: ${unclosed ? 'a quotation mark there is never closed' : messageOf(failure)}.`,
  );
}

/** The sheets of a workbook, or the one of a text file. The kind is told by content. */
export async function readSheets(bytes: Uint8Array, name: string, watch?: Watcher): Promise<Sheet[]> {
  requireSize(bytes.length, MAX_SHEET_BYTES, name);
  const magic = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (magic === 'd0cf11e0')
    throw new Failure(
      'bad-input',
      `${name} is an old Excel file, or has a password. Save it as xlsx or CSV, without one.`,
    );
  if (magic === '504b0304') return readWorkbook(bytes, name, watch);
  if (looksBinary(bytes))
    throw new Failure('bad-input', `${name} is not a spreadsheet. Save it as CSV or xlsx.`);
  return [await readDelimited(decodeStrictly(bytes, name), name, watch)];
}
