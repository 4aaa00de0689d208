import { asciiBytes, chunks, concat, padTo, roundUp, toHex, toWire, type Hex } from '../../shared/bytes';
import { encodeTlv, encodeValue } from '../../shared/citizen/encode';
import { Tag, type Format } from '../../shared/citizen/profile';
import { BLOCK_SIZE, blocksOf, CLASSIC_CHIPS, trailerOf } from '../../shared/classic/geometry';
import { PRACTICE_CLASSIC_KEY } from '../../shared/classic/keys';
import { CARDHOLDER_AID, MAD_KEY } from '../../shared/classic/mad';
import { madCrc, serviceCrc } from '../../shared/crc';
import type { ClassicState } from './classic-card';

const READ_WITH_A = '787788';
/** The practice key does not open the sector that has this. */
const STRANGERS_KEY = '535452414E47';

function service(label: string, items: [Hex, Format, string][]): Uint8Array {
  const objects = [[Tag.label, 'ascii', label] as const, ...items].map(([tag, format, value]) =>
    encodeTlv(tag, encodeValue(format, value)),
  );
  const checked = concat(encodeTlv(Tag.wrapper, concat(...objects)), [0xc0, 2]);
  const crc = serviceCrc(checked);
  return padTo(concat(checked, [crc >> 8, crc & 0xff]), roundUp(checked.length + 2, BLOCK_SIZE));
}

const SERVICES = concat(
  service('CCDA', [
    [Tag.cardNumber, 'bcd', '6337100000009901'],
    ['DF32', 'ascii', 'Olive'],
    ['DF33', 'ascii', 'Oldcard'],
    ['5F2B', 'date', '1948-04-01'],
    ['DF56', 'ascii', '7'],
    ['DF57', 'ascii', 'ZZ7 7ZZ'],
  ]),
  service('Library', [['DF01', 'ascii', 'L0007']]),
);

const entry = (kind: number, text: string): Uint8Array =>
  concat([(kind << 6) | (text.length + 1)], asciiBytes(text), [0]);

/** A stand-in for an old citizen card, of a made-up person. Its two directories are empty, as their layout is not public. */
export function withSampleCitizen(state: ClassicState): ClassicState {
  const blocks = [...state.blocks];
  const is4k = CLASSIC_CHIPS[state.chip].sectors > 16;
  const serviceSectors = is4k ? [32] : [5, 6, 7];
  const aids: Record<number, Hex> = {
    1: '0002',
    2: CARDHOLDER_AID,
    3: '4011',
    4: '4012',
    9: '5101',
    ...Object.fromEntries(serviceSectors.map((sector) => [sector, '4013'])),
  };
  const fill = (numbers: number[], bytes: Uint8Array): void =>
    chunks(padTo(bytes, numbers.length * BLOCK_SIZE), BLOCK_SIZE).forEach(
      (block, n) => (blocks[numbers[n]!] = toHex(block)),
    );
  const dataOf = (...sectors: number[]): number[] =>
    sectors.flatMap((sector) => blocksOf(sector).slice(0, -1));
  const mad = (first: number, count: number): Uint8Array => {
    const body = concat([1], ...Array.from({ length: count }, (_, n) => toWire(aids[first + n] ?? '0000')));
    return concat([madCrc(body)], body);
  };

  fill([1, 2], mad(1, 15));
  if (is4k) fill(dataOf(16), mad(17, 23));
  fill(dataOf(1), entry(3, 'Exampleshire Council'));
  fill(dataOf(2), concat(entry(0, 'Oldcard'), entry(1, 'Olive')));
  fill(dataOf(...serviceSectors), SERVICES);
  for (let sector = 0; sector < CLASSIC_CHIPS[state.chip].sectors; sector++) {
    const keyA = [0, 1, 2, 16].includes(sector)
      ? MAD_KEY
      : sector === 9
        ? STRANGERS_KEY
        : PRACTICE_CLASSIC_KEY.key;
    blocks[trailerOf(sector)] = `${keyA}${READ_WITH_A}${sector ? '00' : is4k ? 'C2' : 'C1'}${STRANGERS_KEY}`;
  }
  return { ...state, blocks };
}
