import { create } from 'zustand';
import type { CardView } from '../../shared/ipc/desk';
import { goTo } from '../shell/store';

export const useCardholders = create<{ open?: CardView }>(() => ({}));

export function openCard(card: CardView | undefined): void {
  useCardholders.setState({ open: card });
  goTo('cardholders');
}
