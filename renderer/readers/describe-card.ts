import { chipName } from '../../shared/card/chips';
import { fullName } from '../../shared/holder/cardholder';
import { headlineOf } from '../../shared/ipc/checking/types';
import type { CardOnReader } from '../../shared/ipc/readers/types';
import { capitalised, counted } from '../../shared/words';
import type { Tone } from '../components/status';

/** The card on the reader, in two short lines. */
export function describeCard(
  card: CardOnReader,
  masked = false,
): { title: string; detail: string; tone?: Tone } {
  if (card.kind === 'unreadable')
    return { title: 'This card cannot be read', detail: card.message, tone: 'bad' };
  if (card.kind === 'held')
    return {
      title: 'Another program is using the card',
      detail: 'Leave it there: it will be read when it is free',
      tone: 'warn',
    };
  if (card.kind === 'verified')
    return { title: headlineOf(card.verification), detail: card.verification.advice };
  if (card.kind === 'batch')
    return {
      title: 'A batch is running',
      detail: 'Every blank placed on the reader is written at once',
      tone: 'warn',
    };
  if (!('uid' in card)) {
    return card.kind === 'none'
      ? { title: 'No card', detail: 'Place a card on the reader' }
      : { title: 'Reading the card…', detail: 'Leave it where it is' };
  }
  if (card.kind === 'classic')
    return { title: 'An older kind of card', detail: `${chipName(card.chip)} · ${card.uid}`, tone: 'info' };
  const detail = `${capitalised(card.product)}${card.hasItso ? ' with ITSO' : ''} · ${card.uid}`;
  switch (card.kind) {
    case 'blank': {
      const title = card.otherApplications
        ? `Card with ${counted(card.otherApplications, 'other application')}`
        : 'Blank card';
      return { title, detail, tone: 'info' };
    }
    case 'issued':
      if (card.card.suspendedAt) return { title: 'Suspended card', detail, tone: 'warn' };
      return {
        title: masked ? 'One of this desk’s cards' : `${fullName(card.card.holder)}’s card`,
        detail,
        tone: 'good',
      };
    case 'unfinished':
      return {
        title: `Half-written card${masked ? '' : ` for ${fullName(card.card.holder)}`}`,
        detail,
        tone: 'warn',
      };
    case 'cancelled':
      return { title: 'Cancelled card', detail, tone: 'bad' };
    case 'unknown':
      return { title: 'A card', detail };
    case 'other':
      return { title: 'Not one of this desk’s cards', detail, tone: 'warn' };
  }
}
