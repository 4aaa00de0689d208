import { fromHex, type Hex } from '../bytes';
import { contentsOf, labelOf, valueOf } from '../citizen/decode';
import { Tag } from '../citizen/profile';
import { endOf, overruns, parseTlv } from '../citizen/tlv';
import type { Value } from '../citizen/values';
import { serviceCrc } from '../crc';
import { BLOCK_SIZE, blocksOf, sectorOf } from './geometry';
import { known, type ClassicImage } from './image';

export interface ClassicService {
  label: string;
  /** Where it begins. */
  block: number;
  sector: number;
  /** Trailers left out. With its checksum, if it has one. */
  bytes: Uint8Array;
  items: { tag: Hex; value: Value }[];
  /** It runs into blocks that were not read, or off the end. */
  cutShort: boolean;
  checksum?: number;
  expectedChecksum?: number;
}

const MAX_SERVICES = 64;

function serviceAt(rest: Uint8Array, block: number): ClassicService | undefined {
  const run = parseTlv(rest);
  const [wrapper] = run.objects;
  const label = wrapper?.inner?.objects[0]?.tag === Tag.label ? labelOf(rest, run) : undefined;
  if (!wrapper || !label) return undefined;
  const end = endOf(wrapper);
  const closed = rest[end] === 0xc0 && rest[end + 1] === 2 && end + 4 <= rest.length;
  return {
    label,
    block,
    sector: sectorOf(block),
    bytes: rest.slice(0, closed ? end + 4 : end),
    items: contentsOf(run).flatMap((object) =>
      object.tag === Tag.label || object.inner ? [] : { tag: object.tag, value: valueOf(rest, object) },
    ),
    cutShort: overruns(wrapper),
    checksum: closed ? (rest[end + 2]! << 8) | rest[end + 3]! : undefined,
    expectedChecksum: closed ? serviceCrc(rest.subarray(0, end + 2)) : undefined,
  };
}

/** The directories' layout is not public, so services are found by their shape: E0, a length, then a label. */
export function findServices({ blocks }: ClassicImage, sectors: number[]): ClassicService[] {
  const runs: number[][] = [[]];
  for (const block of sectors.flatMap((sector) => blocksOf(sector).slice(0, -1))) {
    if (known(blocks[block])) runs.at(-1)!.push(block);
    else runs.push([]);
  }
  const services: ClassicService[] = [];
  for (const run of runs) {
    const bytes = fromHex(run.map((block) => blocks[block]).join(''));
    for (let at = bytes.indexOf(0xe0); at >= 0 && services.length < MAX_SERVICES;) {
      const service = serviceAt(bytes.subarray(at), run[Math.floor(at / BLOCK_SIZE)]!);
      if (service) services.push(service);
      at = bytes.indexOf(0xe0, at + (service && !service.cutShort ? service.bytes.length : 1));
    }
  }
  return services;
}
