import { chunks, fromWire, type Hex } from '../bytes';
import { madCrc } from '../crc';
import { CLASSIC_CHIPS } from './geometry';
import { known, type ClassicImage } from './image';

/** Published by NXP, so that anyone can read a card's directory. */
export const MAD_KEY = 'A0A1A2A3A4A5';
export const CARDHOLDER_AID = '0004';
export const CITIZEN_AIDS = ['4011', '4012', '4013'];
const SWAPPED_CITIZEN_AIDS = ['1140', '1240', '1340'];

const AID_NAMES: Record<Hex, string> = {
  '0000': 'Free',
  '0001': 'Defective',
  '0002': 'Reserved',
  '0003': 'More directory',
  [CARDHOLDER_AID]: 'Cardholder',
  '0005': 'Beyond the memory',
  E103: 'NDEF',
};

export const isCitizenMadAid = (aid: Hex): boolean =>
  [...CITIZEN_AIDS, ...SWAPPED_CITIZEN_AIDS].includes(aid);
export const isSwapped = (aid: Hex): boolean => SWAPPED_CITIZEN_AIDS.includes(aid);

export function madAidName(aid: Hex): string {
  return AID_NAMES[aid] ?? (isCitizenMadAid(aid) ? 'Citizen data' : `Application ${aid}`);
}

export interface MadTable {
  version: 1 | 2;
  sector: number;
  /** Where it begins in its sector. */
  offset: number;
  crc: number;
  expectedCrc: number;
  publisherSector?: number;
  entries: { sector: number; aid: Hex }[];
}

export interface Mad {
  /** Undefined where sector 0 was not read. */
  gpb?: number;
  present: boolean;
  version: number;
  /** Those that were read. */
  tables: MadTable[];
}

const UNPERSONALISED = 0x69;

export function gpbInWords(gpb: number): string {
  if (gpb === UNPERSONALISED) return 'As it left the factory: there is no MAD';
  if (!(gpb & 0x80)) return 'There is no MAD';
  return `MAD version ${gpb & 3}, on a card of ${gpb & 0x40 ? 'several applications' : 'one application'}`;
}

function readTable({ blocks }: ClassicImage, version: 1 | 2): MadTable[] {
  const bytes = known((version === 1 ? blocks.slice(1, 3) : blocks.slice(64, 67)).join(''));
  if (!bytes) return [];
  const sector = version === 1 ? 0 : 16;
  return [
    {
      version,
      sector,
      offset: version === 1 ? 16 : 0,
      crc: bytes[0]!,
      expectedCrc: madCrc(bytes.subarray(1)),
      publisherSector: bytes[1]! & (version === 1 ? 0x0f : 0x3f) || undefined,
      entries: chunks(bytes.subarray(2), 2).map((aid, n) => ({ sector: sector + 1 + n, aid: fromWire(aid) })),
    },
  ];
}

export function readMad(image: ClassicImage): Mad {
  const gpb = known(image.blocks[3]!.slice(18, 20))?.[0];
  const [present, version] = [Boolean((gpb ?? 0) & 0x80), (gpb ?? 0) & 3];
  const hasSecond = version === 2 && CLASSIC_CHIPS[image.chip].sectors > 16;
  const tables = present ? [...readTable(image, 1), ...(hasSecond ? readTable(image, 2) : [])] : [];
  return { gpb, present, version, tables };
}
