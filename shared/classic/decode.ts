import { fromLittleEndian, type Hex } from '../bytes';
import type { Span } from '../citizen/tlv';
import { decodeAccess, type Conditions } from './access';
import { blocksOf, CLASSIC_CHIPS, trailerOf } from './geometry';
import { known, withoutFiller, type ClassicImage } from './image';
import { CARDHOLDER_AID, isCitizenMadAid, madAidName, readMad, type Mad } from './mad';
import { findServices, type ClassicService } from './services';

export interface HolderEntry extends Span {
  name: (typeof ENTRY_NAMES)[number];
  text: string;
}

export interface Sector {
  sector: number;
  state: 'read' | 'partly read' | 'not read';
  aid?: Hex;
  /** What it is for, as far as the MAD says. */
  use?: string;
  accessBits?: Hex;
  /** Undefined where the access bits were not read, or are not valid. */
  conditions?: Conditions;
  values: { block: number; value: number; address: number }[];
  /** Of a cardholder or publisher sector that keeps to NXP's layout. */
  entries: HolderEntry[];
}

export interface ClassicCard {
  mad: Mad;
  sectors: Sector[];
  services: ClassicService[];
}

const ENTRY_NAMES = ['Surname', 'Given name', 'Sex', 'Other'] as const;

function valueIn(bytes: Uint8Array | undefined): { value: number; address: number } | undefined {
  if (!bytes) return undefined;
  const [value, inverse, again] = [0, 4, 8].map((at) => fromLittleEndian(bytes, at, 4)) as [
    number,
    number,
    number,
  ];
  const address = bytes[12]!;
  const isAddress = bytes[14] === address && bytes[13] === (address ^ 0xff) && bytes[15] === bytes[13];
  return value === again && value === ~inverse && isAddress ? { value, address } : undefined;
}

/** The layout is only a recommendation, so one entry that breaks it leaves the whole sector as hex. */
function entriesIn(bytes: Uint8Array = new Uint8Array()): HolderEntry[] {
  const entries: HolderEntry[] = [];
  for (let offset = 0, size; (size = (bytes[offset] ?? 0) & 0x3f); offset += 1 + size) {
    const text = String.fromCharCode(...bytes.subarray(offset + 1, offset + size));
    if (bytes[offset + size] !== 0 || !/^[ -~]*$/.test(text)) return [];
    entries.push({ offset, length: 1 + size, name: ENTRY_NAMES[bytes[offset]! >> 6]!, text });
  }
  return entries;
}

function stateOf(text: string[]): Sector['state'] {
  if (text.every((block) => /^[?X]+$/.test(block))) return 'not read';
  const withoutKeys = [...text.slice(0, -1), text.at(-1)!.slice(12, 20)];
  return withoutKeys.every(known) ? 'read' : 'partly read';
}

function decodeSector({ blocks }: ClassicImage, sector: number, { tables }: Mad): Sector {
  const data = blocksOf(sector).slice(0, -1);
  const aid = tables.flatMap(({ entries }) => entries).find((entry) => entry.sector === sector)?.aid;
  const isPublisher = tables.some(({ publisherSector }) => publisherSector === sector);
  const table = tables.find((candidate) => candidate.sector === sector);
  const state = stateOf(blocksOf(sector).map((block) => blocks[block]!));
  const accessBits = blocks[trailerOf(sector)]!.slice(12, 18);
  const access = state === 'not read' ? undefined : known(accessBits);
  const uses = [table && `MAD${table.version}`, aid && madAidName(aid), isPublisher && 'Publisher'];
  return {
    sector,
    state,
    aid,
    use: uses.filter(Boolean).join(', ') || undefined,
    accessBits: access && accessBits,
    conditions: access && decodeAccess(access),
    values: data.flatMap((block) => {
      const value = block ? valueIn(known(blocks[block])) : undefined;
      return value ? { block, ...value } : [];
    }),
    entries:
      !table && (aid === CARDHOLDER_AID || isPublisher)
        ? entriesIn(known(data.map((block) => blocks[block]).join('')))
        : [],
  };
}

/** Never throws. */
export function decodeClassic(saved: ClassicImage): ClassicCard {
  const image = withoutFiller(saved);
  const mad = readMad(image);
  const sectors = Array.from({ length: CLASSIC_CHIPS[image.chip].sectors }, (_, sector) =>
    decodeSector(image, sector, mad),
  );
  // A sector that no sound MAD speaks for may hold a service too, but only a checksum object makes it believed there.
  const doubted = mad.tables.flatMap(({ crc, expectedCrc, entries }) => (crc === expectedCrc ? [] : entries));
  const isListed = ({ aid }: Sector): boolean => Boolean(aid && isCitizenMadAid(aid));
  const searched = sectors.filter(
    (found) =>
      isListed(found) ||
      (found.sector && !found.use) ||
      doubted.some(({ sector }) => sector === found.sector),
  );
  const services = findServices(
    image,
    searched.map(({ sector }) => sector),
  ).filter(({ sector, checksum }) => isListed(sectors[sector]!) || checksum !== undefined);
  return { mad, sectors, services };
}
