import type { CardOnReader, StationView } from '../../../shared/ipc/readers/types';

/** The desk and head office each count taps. The window must see one count, which a cut in the line does not move. */
export class StationMerger {
  private tap = 0;
  private lastSeen = '';
  private lastCard = '';

  /** The card that lies there is to count as a new one. */
  forget(): void {
    this.lastCard = '';
  }

  alone(view: StationView): StationView {
    return this.counted(view, `alone ${view.tap}`, `alone ${view.tap}`);
  }

  /** `card` is the same for as long as one card lies before one operator. */
  joined(source: 'own' | 'office', view: StationView, card: string): StationView {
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
