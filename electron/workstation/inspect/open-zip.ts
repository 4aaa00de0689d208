// Metrodroid exports a zip, with a file for each card.
import { joined, type Dump } from '../../../shared/dumps/dump';
import { MAX_DUMP_BYTES } from '../../../shared/dumps/limits';
import { Failure } from '../../../shared/errors';
import { MEGABYTE } from '../../storage/text-file';

const MAX_FILES = 500;
const MAX_UNPACKED_BYTES = 4 * MAX_DUMP_BYTES;
const NOT_A_CARD = /\/$|^__MACOSX\/|(^|\/)(\.[^/]*|readme[^/]*|thumbs\.db)$/i;

export const isZip = ([p, k, a, b]: Uint8Array): boolean =>
  p === 0x50 && k === 0x4b && ((a === 3 && b === 4) || (a === 5 && b === 6));

async function unpack(bytes: Uint8Array, name: string): Promise<[string, Uint8Array][]> {
  const { unzipSync } = await import('fflate');
  const refusal = (fault: string): Failure => new Failure('bad-input', `${name} ${fault}.`);
  if (bytes[6]! & 1) throw refusal('is a zip with a password. Unzip it, and open the dump inside');
  let [files, unpacked] = [0, 0];
  try {
    // No file is unpacked beyond the size that it declares.
    const unzipped = unzipSync(bytes, {
      filter({ name: path, size, originalSize }) {
        if (path === '[Content_Types].xml' || path === 'mimetype')
          throw refusal('is a spreadsheet or another document, not a card dump');
        if (NOT_A_CARD.test(path)) return false;
        unpacked += Math.max(size, originalSize);
        if (++files > MAX_FILES || unpacked > MAX_UNPACKED_BYTES || originalSize > MAX_DUMP_BYTES)
          throw refusal(
            `holds too much: the limit is ${MAX_FILES} files of ${MAX_DUMP_BYTES / MEGABYTE} MB each and ${MAX_UNPACKED_BYTES / MEGABYTE} MB in all. Unzip it, and open one card’s file`,
          );
        return true;
      },
    });
    return Object.entries(unzipped);
  } catch (error) {
    throw error instanceof Failure
      ? error
      : refusal('is a zip that cannot be unpacked: it may be cut short. Get it again, or unzip it yourself');
  }
}

/** A file in it that cannot be opened is named, and does not stop the rest. */
export async function openZip(
  bytes: Uint8Array,
  name: string,
  openFile: (bytes: Uint8Array, name: string) => Promise<Dump>,
): Promise<Dump> {
  const [dumps, refused]: [Dump[], { path: string; message: string }[]] = [[], []];
  for (const [path, file] of await unpack(bytes, name)) {
    try {
      dumps.push(await openFile(file, path.slice(-80)));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      refused.push({ path: path.slice(-80), message: error.message });
    }
  }
  if (!dumps.length)
    throw new Failure(
      'bad-input',
      `${name} is a zip with no card that can be shown. ${refused[0]?.message ?? 'It is empty.'}`,
    );
  const { format, cards, skipped } = joined(dumps);
  return { format: `${format}, zipped`, cards, skipped: [...skipped, ...refused.map(({ path }) => path)] };
}
