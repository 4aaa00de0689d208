export const BLOCK_SIZE = 16;

export const CLASSIC_CHIPS = {
  'classic-mini': { name: 'MIFARE Classic Mini', sectors: 5 },
  'classic-1k': { name: 'MIFARE Classic 1K', sectors: 16 },
  'classic-2k': { name: 'MIFARE Classic 2K', sectors: 32 },
  'classic-4k': { name: 'MIFARE Classic 4K', sectors: 40 },
};
export type ClassicChip = keyof typeof CLASSIC_CHIPS;
/** Smallest first. */
export const CLASSIC_CHIP_IDS = Object.keys(CLASSIC_CHIPS) as [ClassicChip, ...ClassicChip[]];
export const SIMULATED_CLASSICS = ['classic-1k', 'classic-4k'] as const;

export function isClassicChip(id: string): id is ClassicChip {
  return Object.hasOwn(CLASSIC_CHIPS, id);
}

export const firstBlockOf = (sector: number): number => (sector < 32 ? 4 * sector : 128 + 16 * (sector - 32));
export const trailerOf = (sector: number): number => firstBlockOf(sector + 1) - 1;
export const sectorOf = (block: number): number => (block < 128 ? block >> 2 : 32 + ((block - 128) >> 4));
export const blockCount = (chip: ClassicChip): number => firstBlockOf(CLASSIC_CHIPS[chip].sectors);

export function blocksOf(sector: number): number[] {
  return Array.from({ length: sector < 32 ? 4 : 16 }, (_, n) => firstBlockOf(sector) + n);
}

/** Which of its sector's four access conditions governs a block. In a large sector each covers five blocks. */
export function groupOf(block: number): number {
  return block < 128 ? block & 3 : Math.floor((block & 15) / 5);
}
