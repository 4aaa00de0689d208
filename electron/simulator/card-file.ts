import { fromStored, toStored } from '../../shared/schemas';
import { readJson, writeWhole } from '../storage/text-file';
import { SimulatedClassic } from './classic-card';
import { SimulatedCard } from './simulated-card';
import { CARD_FORMAT, type AnyCardState } from './state';
import type { VirtualCard } from './virtual-card';

export function readCardFile(path: string): AnyCardState {
  return fromStored(CARD_FORMAT, readJson(path), path);
}

export function writeCardFile(path: string, state: AnyCardState): void {
  writeWhole(path, toStored(CARD_FORMAT, state), { fsync: false });
}

export function simulate(state: AnyCardState): VirtualCard & { state: AnyCardState } {
  return state.family === 'classic' ? new SimulatedClassic(state) : new SimulatedCard(state);
}

/** The file is the card's memory: each change is in it before the reply is given. */
export function openCardFile(path: string): VirtualCard {
  const card = simulate(readCardFile(path));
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
