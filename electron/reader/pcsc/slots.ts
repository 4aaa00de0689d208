import { classifyAtr } from '../../../shared/card/atr';
import { Failure } from '../../../shared/errors';
import { listed } from '../../../shared/words';
import type { Slot } from './messages';

/** A slot is named after its reader, and then itself: "uTrust 4711 F CL + SAM Reader [uTrust 4711 F CL Reader] 00 00". */
function isSamSlot({ name, atr }: Slot): boolean {
  if (atr && classifyAtr(atr) !== 'other') return false;
  const kinds = name.replace(/(\+|&|\bwith)\s*SAM\b/gi, '').match(/\b(SAM|CL|PICC|Contactless)(?![a-z])/gi);
  return kinds?.at(-1)?.toUpperCase() === 'SAM';
}

/** Why a slot that PC/SC lists is no place to place a citizen card, if it is not. */
export function whyNotForCards(slot: Slot): string | undefined {
  const { name, atr } = slot;
  if (isSamSlot(slot)) return 'A slot for a security module (SAM)';
  if (/Windows Hello|Virtual Smart Card|YubiKey|Nitrokey|\bUICC\b/i.test(name)) return 'Not a card reader';
  return atr && classifyAtr(atr) === 'other' ? 'Holds a contact or virtual card' : undefined;
}

/** Finds a reader by its name or a unique part of it. A reader's SAM slot does not make its name ambiguous. */
export function findSlot(slots: Slot[], wanted: string): Slot {
  const matching = slots.filter(({ name }) => name.toLowerCase().includes(wanted.toLowerCase()));
  const forCards = matching.filter((slot) => !whyNotForCards(slot));
  const candidates = forCards.length ? forCards : matching;
  const found =
    slots.find(({ name }) => name === wanted) ?? (candidates.length === 1 ? candidates[0] : undefined);
  if (found) return found;
  const names = (some: Slot[]): string => listed(some.map(({ name }) => `“${name}”`));
  if (candidates.length)
    throw new Failure('reader', `“${wanted}” matches ${names(candidates)}. Give more of the name.`);
  const present = slots.length ? `The readers are ${names(slots)}.` : 'No reader is plugged in.';
  throw new Failure('reader', `There is no reader called “${wanted}”. ${present}`);
}
