import type { CardOnReader, StationView } from '../../../shared/ipc/readers/types';

/** The desk and head office each count taps. The window must see one count, which a cut in the line does not move. */
export class StationMerger {
  lastOfOffice?: StationView;
  private tap = 0;
  private unheard = 0;
  /** The card that head office's view is of. */
  private heardOf: unknown;
  private lastSeen = '';
  private lastCard = '';

  /** The card that lies there is to count as a new one. */
  forget(): void {
    this.lastCard = '';
  }

  alone(view: StationView): StationView {
    return this.counted(view, `alone ${view.tap}`, `alone ${view.tap}`);
  }

  /** Gives the way to say that head office has heard of a change at the readers. */
  awaitNews(): () => void {
    this.unheard++;
    return () => void this.unheard--;
  }

  /** `presence` is the same for as long as one card lies on the reader. */
  joined(source: 'own' | 'office', view: StationView, presence: unknown, operator: string): StationView {
    const card = `${operator} ${String(presence)}`;
    if (source === 'office') {
      this.lastOfOffice = view;
      if (!this.unheard) this.heardOf = presence;
      // On a line that has gone silent, one card's verdict must not stand for the next.
      else if (presence !== this.heardOf && view.card.kind !== 'batch')
        return { ...view, card: { kind: presence ? 'reading' : 'none' }, tap: this.tap };
    }
    // The desk's own practice register knows nothing of head office's cards.
    const isGuess = source === 'own' && 'product' in view.card;
    return this.counted(
      isGuess ? { ...view, card: { ...view.card, kind: 'unknown' } as CardOnReader } : view,
      `${source} ${view.tap}`,
      card,
    );
  }

  private counted(view: StationView, seen: string, card: string): StationView {
    if (view.card.kind !== 'none' && seen !== this.lastSeen) {
      if (card !== this.lastCard) this.tap++;
      [this.lastSeen, this.lastCard] = [seen, card];
    }
    return { ...view, tap: this.tap };
  }
}
