import { setImmediate as breathe } from 'node:timers/promises';
import { parse as parseStream, type Info, type Options } from 'csv-parse';
import { parse } from 'csv-parse/sync';
import { Failure, messageOf } from '../../../shared/errors';
import { MAX_COLUMNS, MAX_SHEET_ROWS } from '../../../shared/ipc/imports/types';
import type { Watcher } from './in-turns';
import { newSheet, noteStray, tooManyRows, type Allowance, type Sheet } from './sheet';
import { defuseStrayQuotes } from './stray-quotes';

const DELIMITERS = [',', ';', '\t', '|'];
const OPENING = 64 * 1024;
const SLICE = 8 * 1024;
/** Room for a row of every column that Excel has. */
const LONGEST_LINE = 200_000;
const FORGIVING: Options = {
  relax_column_count: true,
  relax_quotes: true,
  skip_empty_lines: true,
  ltrim: true,
  record_delimiter: ['\r\n', '\n', '\r'],
};

/** The delimiter that makes the most cells of the opening rows, and their usual number. Commas in a few names do not outvote it. */
function shapeOf(text: string, delimiters: string[]): { delimiter: string; width: number } {
  const opening = text.slice(0, OPENING);
  const widthsWith = (delimiter: string): number[] =>
    (
      parse(defuseStrayQuotes(opening, delimiter, 0), {
        ...FORGIVING,
        delimiter,
        to: 30,
        skip_records_with_error: true,
      }) as string[][]
    ).map(({ length }) => length);
  const sum = (widths: number[]): number => widths.reduce((all, width) => all + width, 0);
  const [delimiter, widths] = delimiters
    .map((one) => [one, widthsWith(one)] as const)
    .sort((a, b) => sum(b[1]) - sum(a[1]))[0]!;
  const times = (width: number): number => widths.filter((other) => other === width).length;
  return { delimiter, width: [...widths].sort((a, b) => times(b) - times(a) || b - a)[0] ?? 1 };
}

function requireSaneLines(text: string, name: string): void {
  const ending = /\r\n?|\n|$/g;
  for (let [line, from] = [1, 0]; from < text.length; line++, from = ending.lastIndex) {
    if (line > MAX_SHEET_ROWS + 1) throw tooManyRows(name);
    ending.test(text);
    if (ending.lastIndex - from > LONGEST_LINE)
      throw new Failure(
        'bad-input',
        `${name} is not a list of people: line ${line} is far too long. A row may have ${MAX_COLUMNS} columns.`,
      );
  }
}

/** A sheet that was once formatted to its edges is saved with a great many empty cells, which are slow to parse. */
function withoutPadding(text: string, delimiter: string): string {
  const one = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text
    .replace(new RegExp(`^${one}[ ${one}]*$`, 'gm'), '')
    .replace(new RegExp(`${one}{${MAX_COLUMNS}}${one}+`, 'g'), (run, at: number, all: string) =>
      /[\r\n]/.test(all[at + run.length] ?? '\n') ? run.slice(0, MAX_COLUMNS) : run,
    );
}

export async function readDelimited(
  whole: string,
  name: string,
  allowance: Allowance,
  watch?: Watcher,
): Promise<Sheet> {
  const sheet = newSheet();
  const [separatorLine = '', stated] = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n)/i.exec(whole) ?? [];
  const text = whole.slice(separatorLine.length, whole.endsWith('\x1a') ? -1 : undefined);
  if (!/[^\s,;|"]/.test(text)) return sheet;
  requireSaneLines(text, name);
  const { delimiter, width } = shapeOf(text, stated ? [stated] : DELIMITERS);

  let failure: unknown;
  const take = (cells: string[], { records, empty_lines }: Info): null => {
    const row = records + empty_lines - 1;
    allowance.spend(Math.max(0, cells.length - MAX_COLUMNS));
    if (cells.length > MAX_COLUMNS)
      for (const [at, cell] of cells.splice(MAX_COLUMNS).entries())
        if (cell.trim()) noteStray(sheet, row, MAX_COLUMNS + at);
    const end = cells.findLastIndex((cell) => cell.trim()) + 1;
    allowance.keep(sheet, { row, cells: cells.slice(0, end), width: cells.length });
    return null;
  };
  const parser = parseStream({ ...FORGIVING, delimiter, on_record: take });
  const ended = new Promise((resolve) =>
    parser
      .on('error', (error) => resolve((failure = error)))
      .on('end', resolve)
      .resume(),
  );
  // The parser is slow over each row that is not as wide as its first, so that must not be a title.
  parser.write(`""${delimiter.repeat(Math.min(width, MAX_COLUMNS + 1) - 1)}\n`);
  const bytes = Buffer.from(defuseStrayQuotes(withoutPadding(text, delimiter), delimiter, width));
  for (let at = 0; at < bytes.length && !failure; at += SLICE) {
    parser.write(bytes.subarray(at, at + SLICE));
    await breathe();
    watch?.('reading', at / bytes.length);
  }
  parser.end();
  await ended;
  if (!failure) return sheet;
  if (failure instanceof Failure) throw failure;
  const unclosed = (failure as { code?: string }).code === 'CSV_QUOTE_NOT_CLOSED';
  throw new Failure(
    'bad-input',
    `${name} cannot be read from row ${parser.info.records + parser.info.empty_lines} on: ${unclosed ? 'a quotation mark there is never closed' : messageOf(failure)}.`,
  );
}
