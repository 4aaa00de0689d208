import { CLASSIC_CHIPS, isClassicChip, SIMULATED_CLASSICS, type ClassicChip } from '../classic/geometry';

export type Generation = 'D40' | 'EV1' | 'EV2' | 'EV3';

export interface Chip {
  generation: Generation;
  name: string;
  /** The storage size in GetVersion. */
  sizeCode: number;
  /** Free bytes when blank: measured where a figure is public, otherwise nominal. */
  capacity: number;
}

function chip(generation: Generation, kilobytes: number, capacity = kilobytes * 1024): Chip {
  const family = generation === 'EV2' && kilobytes > 8 ? 'EV2 XL' : generation;
  const name = generation === 'D40' ? 'DESFire MF3ICD40' : `DESFire ${family} ${kilobytes}K`;
  return { generation, name, sizeCode: 2 * Math.log2(kilobytes * 1024), capacity };
}

export const CHIPS = {
  d40: chip('D40', 4),
  'ev1-2k': chip('EV1', 2, 2304),
  'ev1-4k': chip('EV1', 4, 4864),
  'ev1-8k': chip('EV1', 8, 7936),
  'ev2-2k': chip('EV2', 2, 2560),
  'ev2-4k': chip('EV2', 4, 5120),
  'ev2-8k': chip('EV2', 8),
  'ev2-16k': chip('EV2', 16),
  'ev2-32k': chip('EV2', 32),
  'ev3-2k': chip('EV3', 2, 2560),
  'ev3-4k': chip('EV3', 4, 5120),
  'ev3-8k': chip('EV3', 8),
  'ev3-16k': chip('EV3', 16),
  'ev3-32k': chip('EV3', 32),
} satisfies Record<string, Chip>;

export type ChipId = keyof typeof CHIPS;
export const CHIP_IDS = Object.keys(CHIPS) as [ChipId, ...ChipId[]];

export const MAX_APPLICATIONS = 28;

export const NXP = 0x04;
const DESFIRE_TYPE = 0x01;
const GENERATIONS: Record<number, Generation> = {
  0x00: 'D40',
  0x01: 'EV1',
  0x12: 'EV2',
  0x22: 'EV2',
  0x33: 'EV3',
};

/** From GetVersion's hardware frame. The subtype varies between genuine cards, so it is ignored. */
export function identifyChip([vendor, type, , major = -1, , sizeCode]: Uint8Array): ChipId | 'unknown' {
  if (vendor !== NXP || type !== DESFIRE_TYPE) return 'unknown';
  const matches = (id: ChipId): boolean =>
    CHIPS[id].generation === GENERATIONS[major] && CHIPS[id].sizeCode === sizeCode;
  return CHIP_IDS.find(matches) ?? 'unknown';
}

export function chipName(id: ChipId | ClassicChip | 'unknown'): string {
  if (isClassicChip(id)) return CLASSIC_CHIPS[id].name;
  return id === 'unknown' ? 'chip of an unknown kind' : CHIPS[id].name;
}

/** The D40 keeps backup copies for files 00-07 only, whatever the standard's 2.3.1 says. */
export function highestFileId(id: ChipId, fileType: string): number {
  if (id !== 'd40') return 0x1f;
  return fileType === 'standard' ? 0x0f : 0x07;
}

export function shortChipName(id: ChipId | ClassicChip): string {
  if (isClassicChip(id)) return CLASSIC_CHIPS[id].name.replace('MIFARE ', '');
  return id.toUpperCase().replace('-', ' ');
}

export const SIMULATED_CHIPS = [...CHIP_IDS, ...SIMULATED_CLASSICS];
export type SimulatedChip = (typeof SIMULATED_CHIPS)[number];
