import * as z from 'zod';
import { concat, fromHex, padTo, toHex, type Hex } from '../../shared/bytes';
import { decodeAccess, permits } from '../../shared/classic/access';
import { blockCount, groupOf, sectorOf, SIMULATED_CLASSICS, trailerOf } from '../../shared/classic/geometry';
import { bccOf } from '../../shared/classic/image';
import { hexBytes } from '../../shared/schemas';
import { secureRandom } from '../crypto/random';
import type { VirtualCard } from './virtual-card';

export const classicState = z
  .object({
    family: z.literal('classic'),
    chip: z.enum(SIMULATED_CLASSICS),
    uid: z.union([hexBytes(4), hexBytes(7)]),
    blocks: z.array(hexBytes(16)),
  })
  .refine(({ chip, blocks }) => blocks.length === blockCount(chip), 'it has the wrong number of blocks');
export type ClassicState = z.infer<typeof classicState>;

const [DONE, FAILED, NOT_SUPPORTED] = ['9000', '6300', '6A81'];
const FACTORY_TRAILER = 'FFFFFFFFFFFFFF078069FFFFFFFFFFFF';
const TRAILER_PARTS = [
  ['Write key A', 0, 12],
  ['Write the access bits', 12, 20],
  ['Write key B', 20, 32],
] as const;
const ATRS = {
  'classic-1k': '3B8F8001804F0CA000000306030001000000006A',
  'classic-4k': '3B8F8001804F0CA0000003060300020000000069',
};

export function factoryClassic(
  chip: ClassicState['chip'],
  uid: Hex = `1B${toHex(secureRandom(3))}`,
): ClassicState {
  const [bytes, is4k] = [fromHex(uid), chip === 'classic-4k'];
  const isLong = bytes.length === 7;
  const first = concat(bytes, isLong ? [] : [bccOf(bytes)], [
    is4k ? 0x18 : 0x08,
    (is4k ? 2 : 4) | (isLong ? 0x40 : 0),
  ]);
  const blocks = Array.from({ length: blockCount(chip) }, (_, block) =>
    block === trailerOf(sectorOf(block)) ? FACTORY_TRAILER : '00'.repeat(16),
  );
  return { family: 'classic', chip, uid, blocks: blocks.with(0, toHex(padTo(first, 16))) };
}

/** A Classic on a reader with two volatile key slots, at the level of PC/SC part 3. */
export class SimulatedClassic implements VirtualCard {
  readonly atr: Hex;
  private readonly slots: Hex[] = [];
  private session?: { sector: number; key: 'A' | 'B' };
  private halted = false;

  constructor(readonly state: ClassicState) {
    this.atr = ATRS[state.chip];
  }

  reset(): void {
    [this.session, this.halted] = [undefined, false];
  }

  exchange(apdu: Uint8Array): Uint8Array {
    const [cla, ins, p1, p2 = 0] = apdu;
    if (cla !== 0xff) return fromHex('6E00');
    if (ins === 0xca) return fromHex(p1 ? NOT_SUPPORTED : this.state.uid + DONE);
    if (ins === 0x82) {
      if (p1 || p2 > 1 || apdu.length !== 11) return fromHex(FAILED);
      this.slots[p2] = toHex(apdu.subarray(5));
      return fromHex(DONE);
    }
    if (ins !== 0x86 && ins !== 0xb0 && ins !== 0xd6) return fromHex(NOT_SUPPORTED);
    const data = this.halted
      ? undefined
      : ins === 0x86
        ? this.authenticate(apdu)
        : ins === 0xb0
          ? this.read(p2)
          : this.write(p2, toHex(apdu.subarray(5)));
    this.halted = data === undefined;
    return fromHex(data === undefined ? FAILED : data + DONE);
  }

  private authenticate(apdu: Uint8Array): Hex | undefined {
    const [block = 0, type, slot = 0] = apdu.subarray(7);
    const [sector, key] = [sectorOf(block), type === 0x60 ? ('A' as const) : ('B' as const)];
    const trailer = this.state.blocks[trailerOf(sector)];
    if (!trailer || this.slots[slot] !== (key === 'A' ? trailer.slice(0, 12) : trailer.slice(20)))
      return undefined;
    this.session = { sector, key };
    return '';
  }

  private may(act: Parameters<typeof permits>[2], block: number): boolean {
    if (this.session?.sector !== sectorOf(block)) return false;
    const conditions = decodeAccess(
      fromHex(this.state.blocks[trailerOf(this.session.sector)]!.slice(12, 18)),
    );
    return Boolean(conditions && permits(conditions, groupOf(block), act, this.session.key));
  }

  private read(block: number): Hex | undefined {
    const text = this.state.blocks[block]!;
    if (block !== trailerOf(sectorOf(block))) return this.may('Read', block) ? text : undefined;
    if (!this.may('Read the access bits', block)) return undefined;
    const hidden = '00'.repeat(6);
    return hidden + text.slice(12, 20) + (this.may('Read key B', block) ? text.slice(20) : hidden);
  }

  /** Of a trailer, only the parts that the key may write are changed. */
  private write(block: number, data: Hex): Hex | undefined {
    const parts = block === trailerOf(sectorOf(block)) ? TRAILER_PARTS : ([['Write', 0, 32]] as const);
    if (!block || data.length !== 32 || !parts.some(([act]) => this.may(act, block))) return undefined;
    const old = this.state.blocks[block]!;
    this.state.blocks[block] = parts
      .map(([act, from, to]) => (this.may(act, block) ? data : old).slice(from, to))
      .join('');
    return '';
  }
}
