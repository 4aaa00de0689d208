import { promisify } from 'node:util';
import { unzipSync, zipSync } from 'fflate';
import readXlsx from 'read-excel-file/node';
import yauzl from 'yauzl';
import { Failure } from '../../../shared/errors';
import { MAX_SHEET_BYTES, MAX_SHEET_ROWS } from '../../../shared/ipc/imports/types';
import { requireSize } from '../../storage/text-file';
import type { Watcher } from './in-turns';
import { tooManyRows, type Sheet } from './sheet';

/** Excel keeps 15 digits of a number, and turns any more into zeros. */
const EXACT_BELOW = 1e15;

const ERROR_CELL = ' t="e"';

/** Holds it to the limits without keeping anything. The zip reader fails an entry that is larger than it claims. */
async function survey(buffer: Buffer, name: string, watch?: Watcher): Promise<{ hasErrors: boolean }> {
  let hasErrors = false;
  const zip = await promisify<Buffer, yauzl.Options, yauzl.ZipFile>(yauzl.fromBuffer)(buffer, {});
  const entries: yauzl.Entry[] = [];
  await new Promise((resolve, reject) =>
    zip
      .on('entry', (entry) => entries.push(entry))
      .on('end', resolve)
      .on('error', reject),
  );
  const size = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  requireSize(size, MAX_SHEET_BYTES, `${name}, unpacked,`);
  let surveyed = 0;
  for (const entry of entries) {
    let [rows, tail] = [0, ''];
    for await (const chunk of await promisify<yauzl.Entry, NodeJS.ReadableStream>(
      zip.openReadStream.bind(zip),
    )(entry)) {
      for (let at = chunk.indexOf('row>'); at >= 0; at = chunk.indexOf('row>', at + 1)) rows++;
      if (rows > MAX_SHEET_ROWS + 1) throw tooManyRows(name);
      const text = tail + chunk.toString('latin1');
      hasErrors ||= text.includes(ERROR_CELL);
      tail = text.slice(-ERROR_CELL.length);
      // The rest is the library's reading, which tells of no progress.
      watch?.('reading', (surveyed += chunk.length) / size / 2);
    }
  }
  return { hasErrors };
}

/** The xlsx reader gives #N/A and its like as empty cells, which would lose an item without a word. */
function withErrorsAsText(buffer: Buffer): Buffer {
  const files = Object.entries(unzipSync(buffer)).map(([path, bytes]) => [
    path,
    Buffer.from(
      Buffer.from(bytes)
        .toString('latin1')
        .replace(/(<(?:\w+:)?c\b[^<>]*) t="e"/g, '$1 t="str"'),
      'latin1',
    ),
  ]);
  return Buffer.from(zipSync(Object.fromEntries(files), { level: 0 }));
}

/** As the CSV of the same sheet would have it, so that one set of checks serves both. */
function textOf(value: unknown): string {
  // With its time, a date shows itself in a column that should hold none.
  if (value instanceof Date)
    return Number.isNaN(value.getTime())
      ? '#VALUE!'
      : `${new Date(value.getTime() + 1000).toISOString().slice(0, 10)}T00:00`;
  if (typeof value === 'number' && Math.abs(value) >= EXACT_BELOW)
    return value.toExponential(5).toUpperCase();
  return String(value ?? '');
}

export async function readWorkbook(bytes: Uint8Array, name: string, watch?: Watcher): Promise<Sheet[]> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  try {
    const { hasErrors } = await survey(buffer, name, watch);
    return (await readXlsx(hasErrors ? withErrorsAsText(buffer) : buffer)).map(({ data }) =>
      data.map((row) => row.map(textOf)),
    );
  } catch (error) {
    throw error instanceof Failure
      ? error
      : new Failure(
          'bad-input',
          `${name} is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.`,
        );
  }
}
