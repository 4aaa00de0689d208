import type { CardOnReader } from '../../shared/ipc/readers/types';
import { goTo, useShell, type Screen } from '../app/store';
import { call } from '../bridge';
import { readCard } from '../inspect/store';
import { catchUp } from '../issuing/purposes';
import { awaitsPrinting, useDesk } from '../issuing/state';
import { nextCardholder } from '../issuing/store';
import { openCard } from '../people/store';
import { setupStep } from '../setup/step';

/** Elsewhere a card is placed on the reader for the screen's own purpose, and must not take the user away. */
const FOLLOWING: Screen[] = ['desk', 'cardholders'];

function follow(card: CardOnReader): void {
  // A dialog may be waiting for this very card.
  if (document.querySelector('dialog[open]')) return;
  const { step, purpose } = useDesk.getState();
  // Whoever is on the check page keeps their place, so this card is not updated yet.
  if (step.name === 'check' && useShell.getState().screen !== 'desk')
    return void ((card.kind === 'issued' || card.kind === 'cancelled') && openCard(card.card));
  // The check page says for itself whether a card will do.
  if (step.name === 'check' || step.name === 'writing' || (purpose && useShell.getState().screen === 'desk'))
    return;
  if (step.name === 'interrupted' && card.kind === 'issued' && card.card.id === step.failure.cardId) return;
  if (step.name === 'photo' && card.kind === 'blank') return;
  // A card comes back from the printer, and a PIN that has not been printed would be lost.
  const isStillPrinting =
    step.name === 'done' &&
    awaitsPrinting(step) &&
    (step.pin || ('card' in card && card.card.id === step.issued.card.id));
  if (isStillPrinting && useShell.getState().screen === 'desk') return;
  if (step.name === 'done' && !step.pin) nextCardholder();
  if (card.kind === 'blank' || card.kind === 'unfinished') goTo('desk');
  else if (card.kind === 'issued' && card.isBehind && !card.doubt && !card.card.suspendedAt && !purpose)
    void catchUp(card.card);
  else if (card.kind === 'issued' || card.kind === 'cancelled') openCard(card.card);
  else if (card.kind === 'other' || card.kind === 'classic') void readCard();
}

/** Placing a card on the reader is navigation. */
export function followCards(): void {
  let followed = 0;
  useShell.subscribe(({ station: { card, tap }, screen, app }) => {
    // The page has been started afresh while it was a service point.
    if (card.kind === 'verified' && screen !== 'checking') return void call('checking.stop');
    if (tap === followed || ['reading', 'held', 'none'].includes(card.kind)) return;
    followed = tap;
    if (screen === 'desk' && setupStep(app) !== undefined) return;
    if (FOLLOWING.includes(screen)) follow(card);
  });
}
