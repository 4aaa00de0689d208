import { concat, fromHex, padTo, toHex } from '../../shared/bytes';
import { ITSO_AID, ITSO_BYTES } from '../../shared/citizen/profile';
import { crcB } from '../../shared/crc';
import { cardKey } from '../crypto/card-key';
import { secureRandom } from '../crypto/random';
import type { CardState, FileState } from './state';

/** A made-up shell: card 633597 0000 0000 0015 of no operator, expiring 2035-12-31. */
const SHELL = fromHex('1811633597000000000015070401' + '37A3' + '402008140000');

function file(
  id: number,
  type: 'standard' | 'backup',
  size: number,
  content: Uint8Array = new Uint8Array(),
): FileState {
  return { id, settings: { type, comms: 0, rights: 'E1F0', size }, data: toHex(padTo(content, size)) };
}

/** Adds a stand-in for a travel pass, under keys that nobody holds. ITSO's real rights and keys are not public. */
export function addItso(state: CardState): CardState {
  const keys = Array.from({ length: 4 }, () => {
    const { bytes, version } = cardKey('3des', secureRandom(16));
    return { bytes: toHex(bytes), version };
  });
  const files = [
    file(0x00, 'backup', 64),
    file(0x01, 'backup', 192),
    ...Array.from({ length: 13 }, (_, sector) => file(0x02 + sector, 'standard', 64)),
    file(0x0f, 'standard', 32, concat(SHELL, crcB(SHELL))),
  ];
  state.applications.push({ aid: ITSO_AID, keySettings: 0x0b, keyType: '3des', keys, files });
  state.usedMemory += ITSO_BYTES;
  return state;
}
