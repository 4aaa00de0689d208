import { fromStored, toStored } from '../../shared/schemas';
import { readJson, writeWhole } from '../storage/text-file';
import { SimulatedCard, type VirtualCard } from './simulated-card';
import { CARD_FORMAT, type CardState } from './state';

export function readCardFile(path: string): CardState {
  return fromStored(CARD_FORMAT, readJson(path), path);
}

export function writeCardFile(path: string, state: CardState): void {
  writeWhole(path, toStored(CARD_FORMAT, state), { fsync: false });
}

/** The file is the card's memory: each change is in it before the reply is given. */
export function openCardFile(path: string): VirtualCard {
  const card = new SimulatedCard(readCardFile(path));
  let saved = JSON.stringify(card.state);
  return {
    atr: card.atr,
    reset: () => card.reset(),
    exchange(apdu, tearing) {
      const reply = card.exchange(apdu, tearing);
      const now = JSON.stringify(card.state);
      if (now !== saved) writeCardFile(path, card.state);
      saved = now;
      return reply;
    },
  };
}
