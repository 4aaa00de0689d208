import type { ReactNode } from 'react';
import { needInWords, type Budget } from '../../shared/citizen/budget';
import { capitalised } from '../../shared/words';
import { LimitBar, type Piece } from './memory/SegmentBar';

/** What a card holds already, and then what it needs. */
export function piecesOf({ cautiousBytes, usedBytes }: Budget): Piece[] {
  const pieces: Piece[] = [
    { key: 'used', name: 'On the card', kind: 'other', bytes: usedBytes },
    { key: 'needed', name: 'Needed', kind: 'citizen', bytes: cautiousBytes - usedBytes },
  ];
  return pieces.filter(({ bytes }) => bytes > 0);
}

/** The card in hand, by the figure that decides whether it is written. */
export function MemoryBar({ budget }: { budget: Budget }): ReactNode {
  return (
    <div className="stack tight">
      <LimitBar pieces={piecesOf(budget)} capacity={budget.capacity} />
      <p className="small muted">{capitalised(needInWords(budget))}.</p>
    </div>
  );
}
