import { create } from 'zustand';
import type { CardView } from '../../shared/ipc/cards/types';
import { goTo } from '../app/store';

export type Tab = 'find' | 'hotlist' | 'figures' | 'lists' | 'systems' | 'audit';

export const useCardholders = create<{ open?: string; query: string; tab: Tab }>(() => ({
  query: '',
  tab: 'find',
}));

/** With no id, goes back to the list. */
export function openHolder(id: string | undefined): void {
  useCardholders.setState({ open: id, ...(!id && { tab: 'find' }) });
  goTo('cardholders');
}

export const openCard = (card: CardView): void => openHolder(card.holderId);
