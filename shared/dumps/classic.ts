// What the Classic dump formats have in common, and those that are nothing but blocks.
import * as z from 'zod';
import { chunks, toHex } from '../bytes';
import { decodeAccess } from '../classic/access';
import { BLOCK_SIZE, blocksOf, trailerOf } from '../classic/geometry';
import { classicImage, uidIn, UNREAD_BLOCK, type ClassicImage } from '../classic/image';
import { chipHolding, DUMP_BLOCK_COUNTS } from './classic-size';
import { BadDump, parseHex, shaped, type Dump } from './dump';

type Header = Partial<Pick<ClassicImage, 'uid' | 'atqa' | 'sak' | 'chip'>>;

/** `blocks` is hex in either case, with `?` or `-` for an unknown digit. */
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
  const chip = chipHolding(read, stated, header.sak);
  return classicImage(chip, { ...header, uid: header.uid || uidIn(read.get(0)) }, read);
}

/** For the formats that list sectors, each with its blocks from the first. */
export function blocksOfSector(sector: number, texts: string[]): [number, string][] {
  if (sector > 39) throw new BadDump(`is damaged: no Classic has a sector ${sector}`);
  if (texts.length > blocksOf(sector).length)
    throw new BadDump(`is damaged: sector ${sector} has ${texts.length} blocks`);
  // The Android apps keep the card's one-byte refusal in place of a block.
  return blocksOf(sector).map((block, n) => [
    block,
    !texts[n] || texts[n] === '04' ? UNREAD_BLOCK : texts[n],
  ]);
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
  /^[0-9A-F-]{32}$/i.test(linesOf(text.slice(0, 4096))[0]?.replace(/\s/g, '') ?? '');

export function parseEml(text: string): Dump {
  const lines = linesOf(text);
  if (!DUMP_BLOCK_COUNTS.includes(lines.length))
    throw new BadDump(`has ${lines.length} blocks, where a Classic has 20, 64, 72, 128 or 256`);
  return only('Proxmark3', classicFrom([...lines.entries()]));
}

const proxmark = z.object({
  Card: z.object({ UID: z.string(), ATQA: z.string(), SAK: z.string() }).partial().optional(),
  blocks: z.record(z.string().regex(/^\d{1,3}$/), z.string()),
});

export function parseProxmark(json: Record<string, unknown>): Dump {
  const type = String(json.FileType);
  if (!/^(mfcard|mfc v\d)$/.test(type))
    return {
      format: 'Proxmark3',
      cards: [],
      skipped: [type === 'mfdes' ? 'a list of DESFire keys' : `“${type.slice(0, 60)}”`],
    };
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

/** Whether these could be a Classic's blocks: they are not plain text, and at least one trailer could be real. */
export function hasTrailers(bytes: Uint8Array, atLeast = 1): boolean {
  if (!bytes.some((byte) => byte < 9 || byte > 0x7e)) return false;
  const accessBits = Array.from({ length: 40 }, (_, sector) =>
    bytes.subarray(trailerOf(sector) * BLOCK_SIZE + 6).subarray(0, 3),
  );
  return accessBits.filter((bits) => bits.length === 3 && decodeAccess(bits)).length >= atLeast;
}

/** Blocks with no header. Undefined unless it has a Classic's size and trailers. */
export function parseRaw(bytes: Uint8Array): Dump | undefined {
  if (!DUMP_BLOCK_COUNTS.includes(bytes.length / BLOCK_SIZE) || !hasTrailers(bytes)) return undefined;
  return only('raw', classicFrom(chunks(bytes, BLOCK_SIZE).map((block, n) => [n, toHex(block)])));
}
