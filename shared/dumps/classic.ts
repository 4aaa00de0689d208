// What the Classic dump formats have in common, and those that are nothing but blocks.
import * as z from 'zod';
import { chunks, toHex } from '../bytes';
import { decodeAccess } from '../classic/access';
import {
  BLOCK_SIZE,
  blockCount,
  blocksOf,
  CLASSIC_CHIP_IDS,
  firstBlockOf,
  trailerOf,
  type ClassicChip,
} from '../classic/geometry';
import { classicImage, uidIn, type ClassicImage } from '../classic/image';
import { BadDump, parseHex, shaped, type Dump } from './dump';

type Header = Partial<Pick<ClassicImage, 'uid' | 'atqa' | 'sak' | 'chip'>>;

/** `blocks` is hex in either case, with `?` or `-` for an unknown digit. Without a chip, it is the smallest that holds them. */
export function classicFrom(
  blocks: [block: number, text: string][],
  { chip: stated, ...header }: Header = {},
): ClassicImage {
  const read = new Map<number, string>();
  for (const [block, text] of blocks) {
    const digits = text.replace(/\s/g, '').toUpperCase();
    if (!/^[0-9A-F?-]{32}$/.test(digits))
      throw new BadDump(`is damaged: block ${block} is not 16 bytes of hex`);
    if (read.has(block)) throw new BadDump(`has block ${block} twice: it may be two dumps joined end to end`);
    read.set(
      block,
      digits.replace(/../g, (byte) => (/[?-]/.test(byte) ? '??' : byte)),
    );
  }
  const last = blocks.reduce((most, [block]) => Math.max(most, block), 0);
  const holds = (chip: ClassicChip): boolean => last < blockCount(chip);
  // A few sectors are far more often the start of a 1K than a Mini.
  const chip =
    stated && holds(stated)
      ? stated
      : CLASSIC_CHIP_IDS.find((id) => holds(id) && (id !== 'classic-mini' || last === 19));
  if (!chip) throw new BadDump(`is damaged: no Classic has a block ${last}`);
  return classicImage(chip, { ...header, uid: header.uid || uidIn(read.get(0)) }, read);
}

/** For the formats that list sectors, each with its blocks from the first. */
export function blocksOfSector(sector: number, texts: string[]): [number, string][] {
  if (sector > 39) throw new BadDump(`is damaged: no Classic has a sector ${sector}`);
  if (texts.length > blocksOf(sector).length)
    throw new BadDump(`is damaged: sector ${sector} has ${texts.length} blocks`);
  return blocksOf(sector).map((block, n) => [block, texts[n] || '?'.repeat(32)]);
}

const only = (format: string, card: ClassicImage): Dump => ({ format, cards: [card], skipped: [] });
const linesOf = (text: string): string[] =>
  text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith('#'));

export const isMct = (text: string): boolean => /^\s*\+Sector:\s*\d/im.test(text.slice(0, 4096));

export function parseMct(text: string): Dump {
  const sectors: [number, string[]][] = [];
  for (const line of linesOf(text)) {
    const [, sector] = /^\+Sector:\s*(\d+)$/i.exec(line) ?? [];
    if (sector) sectors.push([Number(sector), []]);
    // A star stands for a sector that could not be read.
    else if (!line.startsWith('*')) sectors.at(-1)?.[1].push(line);
  }
  const short = sectors.find(([sector, lines]) => lines.length && lines.length < blocksOf(sector).length);
  // With a line missing, the trailer's keys would be taken for data and shown.
  if (short) throw new BadDump(`is cut short: sector ${short[0]} lacks some of its blocks`);
  return only(
    'MifareClassicTool',
    classicFrom(sectors.flatMap(([sector, lines]) => blocksOfSector(sector, lines))),
  );
}

export const isEml = (text: string): boolean =>
  /^[0-9A-F-]{32}$/i.test(linesOf(text.slice(0, 4096))[0] ?? '');

export function parseEml(text: string): Dump {
  const lines = linesOf(text);
  if (!CLASSIC_CHIP_IDS.some((chip) => blockCount(chip) === lines.length))
    throw new BadDump(`has ${lines.length} blocks, where a Classic has 20, 64, 128 or 256`);
  return only('Proxmark3', classicFrom([...lines.entries()]));
}

const proxmark = z.object({
  Card: z.object({ UID: z.string(), ATQA: z.string(), SAK: z.string() }).partial().optional(),
  blocks: z.record(z.string().regex(/^\d{1,3}$/), z.string()),
});

export function parseProxmark(json: Record<string, unknown>): Dump {
  const type = String(json.FileType);
  if (!/^(mfcard|mfc v\d)$/.test(type))
    return { format: 'Proxmark3', cards: [], skipped: [`“${type.slice(0, 60)}”`] };
  const { Card: { UID = '', ATQA = '', SAK = '' } = {}, blocks } = shaped(proxmark, json);
  return only(
    'Proxmark3',
    classicFrom(
      Object.entries(blocks).map(([block, text]) => [Number(block), text]),
      {
        uid: toHex(parseHex(UID, 'the UID')),
        atqa: toHex(parseHex(ATQA, 'the ATQA').reverse()) || undefined,
        sak: toHex(parseHex(SAK, 'the SAK')) || undefined,
      },
    ),
  );
}

/** Blocks with no header. Undefined unless it has a Classic's size and at least one trailer that could be real. */
export function parseRaw(bytes: Uint8Array): Dump | undefined {
  if (!CLASSIC_CHIP_IDS.some((chip) => blockCount(chip) * BLOCK_SIZE === bytes.length)) return undefined;
  const blocks = chunks(bytes, BLOCK_SIZE);
  const trailers = Array.from({ length: 40 }, (_, sector) => blocks[trailerOf(sector)]);
  if (!trailers.some((trailer) => trailer && decodeAccess(trailer.subarray(6, 9)))) return undefined;
  // Some tools save a 1K card at the size of a 4K.
  const isPadded = !bytes.subarray(firstBlockOf(16) * BLOCK_SIZE).some(Boolean);
  return only(
    'raw',
    classicFrom(
      blocks.slice(0, isPadded ? firstBlockOf(16) : undefined).map((block, n) => [n, toHex(block)]),
    ),
  );
}
