// What Inspect shows as "from the reader" is only ever the card that lies there now.
import { useShell } from '../app/store';
import { readCard, readUnasked, standingOf, useInspect } from './store';

function forgetLastCard(isStillInspecting: boolean): void {
  const { subject, tab } = useInspect.getState();
  if (subject?.kind !== 'cards' || subject.tap === undefined) return;
  // A verdict is of a card in the hand, so none is kept.
  const lastCard = isStillInspecting
    ? {
        ...subject,
        source: 'a card that is no longer on the reader',
        tap: undefined,
        verification: undefined,
      }
    : undefined;
  // While comparing, the first card is taken off to make room for the second.
  useInspect.setState({ subject: tab === 'compare' ? lastCard : undefined, lastCard, problem: undefined });
}

function keepUp(isNewScreen: boolean): void {
  const { screen, station } = useShell.getState();
  const { card, tap } = station;
  if (screen !== 'inspect') {
    forgetLastCard(false);
    return useInspect.setState({ lastCard: undefined, ...(isNewScreen && { problem: undefined }) });
  }
  const shown = useInspect.getState().subject;
  const isFromReader = shown?.kind === 'cards' && shown.tap !== undefined;
  if (isFromReader && (shown.tap !== tap || card.kind === 'none' || card.kind === 'batch'))
    forgetLastCard(true);

  const { subject, tab, reading, seenTap, problem, other } = useInspect.getState();
  // A comparison with one card would be taken for one with the next.
  if (other?.tap !== undefined && other.tap !== tap) useInspect.setState({ other: undefined });
  if (problem?.tap !== undefined && (problem.tap !== tap || card.kind === 'none'))
    useInspect.setState({ problem: undefined });
  if (reading) return;
  // They have come to see a file, or why it would not open.
  if (isNewScreen && (subject || problem)) return useInspect.setState({ seenTap: tap });
  if (isNewScreen) useInspect.setState({ seenTap: undefined });
  if (['none', 'reading', 'held', 'batch'].includes(card.kind)) return;
  if (isNewScreen) return void readUnasked();
  if (seenTap !== tap)
    return subject && tab === 'compare' ? useInspect.setState({ seenTap: tap }) : void readCard();
  // It may have been cancelled, suspended or given new keys without leaving the reader.
  if (
    subject?.kind === 'cards' &&
    subject.standing &&
    subject.tap === tap &&
    subject.standing !== (standingOf(card) ?? subject.standing)
  )
    void readUnasked();
}

export function followReader(): void {
  useShell.subscribe((now, before) => {
    if (now.station !== before.station || now.screen !== before.screen) keepUp(now.screen !== before.screen);
  });
  // The card may have been swapped while it was being read.
  useInspect.subscribe((now, before) => before.reading && !now.reading && keepUp(false));
}
