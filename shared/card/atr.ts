import type { Hex } from '../bytes';
import type { ClassicChip } from '../classic/geometry';

/**
 * `contactless` may be a DESFire: only GetVersion can tell. `storage` is a Classic or its like, and must be
 * sent no DESFire command. `other` is a SAM, a contact card or a virtual card that is always present.
 */
export type AtrKind = 'contactless' | 'storage' | 'other';

const PCSC_STORAGE_CARD = '3B8F8001804F0CA000000306';
const MICROSOFT_VIRTUAL_CARD = '3B8D0180FBA000000397';

export function classifyAtr(atr: Hex): AtrKind {
  if (atr.startsWith(PCSC_STORAGE_CARD)) return 'storage';
  if (atr.startsWith(MICROSOFT_VIRTUAL_CARD)) return 'other';
  // PC/SC part 3: a contactless reader makes up an ATR of this shape.
  return /^3B8.8001/.test(atr) ? 'contactless' : 'other';
}

const CARD_NAMES: Record<Hex, ClassicChip> = {
  '0001': 'classic-1k',
  '0002': 'classic-4k',
  '0026': 'classic-mini',
};

/** Undefined for any other card, storage cards of other kinds included. */
export function classicChipOf(atr: Hex): ClassicChip | undefined {
  return classifyAtr(atr) === 'storage' ? CARD_NAMES[atr.slice(26, 30)] : undefined;
}
