import * as z from 'zod';
import { fromHex, type Hex } from '../bytes';
import { hexBytes } from '../schemas';
import {
  blockCount,
  blocksOf,
  CLASSIC_CHIP_IDS,
  CLASSIC_CHIPS,
  sectorOf,
  trailerOf,
  type ClassicChip,
} from './geometry';

export const UNREAD_BLOCK = '?'.repeat(32);

export const classicImageSchema = z
  .object({
    family: z.literal('classic'),
    chip: z.enum(CLASSIC_CHIP_IDS),
    /** Empty where the source does not give it. */
    uid: hexBytes().max(20),
    atqa: hexBytes(2).optional(),
    sak: hexBytes(1).optional(),
    /** Hex, with `??` for a byte that was not read and `XX` for a byte of a key, which is never kept. */
    blocks: z.array(z.string().regex(/^([0-9A-F]{2}|\?\?|XX){16}$/)).max(256),
  })
  .refine(({ chip, blocks }) => blocks.length === blockCount(chip), 'it has the wrong number of blocks');

export type ClassicImage = z.infer<typeof classicImageSchema>;

const withoutKey = (key: string): string => key.replace(/[0-9A-F]{2}/g, 'XX');

/** The only way that an image is made, so that none holds a key. */
export function classicImage(
  chip: ClassicChip,
  header: Pick<ClassicImage, 'uid' | 'atqa' | 'sak'>,
  read: ReadonlyMap<number, string>,
): ClassicImage {
  const blocks = Array.from({ length: blockCount(chip) }, (_, block) => {
    const text = read.get(block) ?? UNREAD_BLOCK;
    return block === trailerOf(sectorOf(block))
      ? withoutKey(text.slice(0, 12)) + text.slice(12, 20) + withoutKey(text.slice(20))
      : text;
  });
  return { family: 'classic', chip, ...header, blocks };
}

/** Undefined unless every byte is known. */
export function known(text: string | undefined): Uint8Array | undefined {
  return text && !/[?X]/.test(text) ? fromHex(text) : undefined;
}

/**
 * Tools fill a sector that they could not read with 00 or FF, and no working sector has either for its access bits.
 * Some still give block 0, which they make up from the UID.
 */
export function withoutFiller(image: ClassicImage): ClassicImage {
  const blocks = [...image.blocks];
  for (let sector = 0; sector < CLASSIC_CHIPS[image.chip].sectors; sector++) {
    const numbers = blocksOf(sector).filter(Boolean);
    const text = numbers.map((block) => blocks[block]).join('');
    const hasAccessBits = known(blocks[trailerOf(sector)]!.slice(12, 18));
    if (!hasAccessBits || !/^([0X?]+|[FX?]+)$/.test(text)) continue;
    for (const block of numbers) blocks[block] = UNREAD_BLOCK;
    if (!sector && /^(0+|F+)$/.test(blocks[0]!)) blocks[0] = UNREAD_BLOCK;
  }
  return { ...image, blocks };
}

export function bccOf(uid: Uint8Array): number {
  return uid.reduce((check, byte) => check ^ byte, 0);
}

/** Block 0 does not say how long its UID is, so this goes by the check byte and then by where the ATQA stands. */
export function uidIn(block: string | undefined): Hex {
  const bytes = known(block);
  if (!bytes?.some(Boolean)) return '';
  const isShort = bccOf(bytes.subarray(0, 4)) === bytes[4] && !(bytes[6]! >> 6);
  return block!.slice(0, !isShort && bytes[8]! >> 6 === 1 ? 14 : 8);
}
