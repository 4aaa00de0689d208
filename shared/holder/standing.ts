import type { IsoDate } from '../dates';
import { isInUse, type CardView, type Closure } from '../ipc/cards/types';
import type { HolderSummary } from '../ipc/people/types';

export type Standing = 'valid' | 'expired' | 'suspended' | 'half-written' | 'cancelled' | 'no card' | Closure;

/** Where a person stands today, by their record and their present card. */
export function standingOf(
  { closed, card }: Pick<HolderSummary, 'closed' | 'card'>,
  today: IsoDate,
): Standing {
  if (closed) return closed;
  if (!card) return 'no card';
  if (card.status === 'writing') return 'half-written';
  if (!isInUse(card)) return 'cancelled';
  return card.suspendedAt ? 'suspended' : card.expiry < today ? 'expired' : 'valid';
}

/** The one in use, or else the newest. `cards` are newest first. */
export function presentCard<Card extends Pick<CardView, 'status'>>(cards: Card[]): Card | undefined {
  return cards.find(isInUse) ?? cards[0];
}
