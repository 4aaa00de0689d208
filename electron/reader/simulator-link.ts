import type { VirtualCard } from '../simulator/virtual-card';
import { cardLost, type CardLink } from './card-link';

export interface Lift {
  /** Counted from 1. */
  exchange: number;
  /** Before the card got the command, while it was writing, or after it acted but before its reply arrived. */
  when: 'before' | 'during' | 'after';
}

/** Lays a simulated card on a reader inside this process. */
export function tapSimulated(card: VirtualCard, lift?: Lift): CardLink {
  let exchanges = 0;
  let gone = false;
  card.reset();
  return {
    atr: card.atr,
    async exchange(apdu) {
      if (gone) throw cardLost();
      if (++exchanges !== lift?.exchange) return card.exchange(apdu);
      gone = true;
      if (lift.when !== 'before') card.exchange(apdu, lift.when === 'during');
      throw cardLost();
    },
    reset: async () => card.reset(),
    async close() {
      gone = true;
    },
  };
}
