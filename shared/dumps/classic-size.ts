// Few dumps say how large their card is, and many hold less than all of it, or more.
import type { Hex } from '../bytes';
import { blockCount, CLASSIC_CHIP_IDS, type ClassicChip } from '../classic/geometry';
import { known, uidIn } from '../classic/image';
import { BadDump } from './dump';

/** A 1K EV1 has two more sectors, which hold only NXP's signature. */
const EV1_BLOCKS = 72;
export const DUMP_BLOCK_COUNTS = [...CLASSIC_CHIP_IDS.map(blockCount), EV1_BLOCKS];

/** Without its top bit, which real cards set in block 0. */
const BY_SAK: Record<number, ClassicChip> = {
  0x09: 'classic-mini',
  0x08: 'classic-1k',
  0x28: 'classic-1k',
  0x19: 'classic-2k',
  0x18: 'classic-4k',
  0x38: 'classic-4k',
};

/** What follows the UID is the maker's to choose, so it is taken for a SAK only where the ATQA agrees. */
function chipInBlock0(block: string | undefined): ClassicChip | undefined {
  const [bytes, uid] = [known(block), uidIn(block)];
  if (!bytes || !uid) return undefined;
  const [sak = 0, atqa = 0] = bytes.subarray(uid.length === 8 ? 5 : 7);
  const chip = BY_SAK[sak & 0x7f];
  return (atqa & 0x3f) === (chip === 'classic-4k' ? 2 : 4) ? chip : undefined;
}

/** From what the file states, the SAK, the MAD's version and the blocks that it holds. */
export function chipHolding(read: ReadonlyMap<number, string>, stated?: ClassicChip, sak?: Hex): ClassicChip {
  const lastOf = (blocks: [number, string][]): number => Math.max(0, ...blocks.map(([block]) => block));
  const last = lastOf([...read]);
  if (last >= blockCount('classic-4k')) throw new BadDump(`is damaged: no Classic has a block ${last}`);
  // Some tools save every card at the size of a 4K.
  const lastFilled = lastOf([...read].filter(([, text]) => !/^(0+|F+)$/.test(text)));

  const bySak = (sak && BY_SAK[parseInt(sak, 16) & 0x7f]) || chipInBlock0(read.get(0));
  const claims = [stated, bySak].filter((chip) => chip !== undefined);
  const gpb = known(read.get(3)?.slice(18, 20))?.[0] ?? 0;
  const hasMad2 = (gpb & 0x83) === 0x82;
  const claimed =
    CLASSIC_CHIP_IDS.findLast((chip) => claims.includes(chip)) ?? (hasMad2 ? 'classic-4k' : undefined);
  if (claimed && lastFilled < blockCount(claimed)) return claimed;

  const hasService = [...read].some(([block, text]) => block >= 64 && /^E0(81)?..50/.test(text));
  const endsAsEv1 = last === EV1_BLOCKS - 1 || lastFilled === EV1_BLOCKS - 1;
  if (endsAsEv1 && !hasMad2 && !hasService) return 'classic-1k';
  // A few sectors are far more often the start of a 1K than a Mini.
  if (last === blockCount('classic-mini') - 1) return 'classic-mini';
  if (lastFilled < blockCount('classic-1k')) return 'classic-1k';
  return last < blockCount('classic-2k') ? 'classic-2k' : 'classic-4k';
}
