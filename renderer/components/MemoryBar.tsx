import './MemoryBar.css';
import type { ReactNode } from 'react';
import type { Budget } from '../../shared/citizen/budget';
import { counted } from '../../shared/words';

/** The card in hand: what it holds already, what this adds, and what is left. */
export function MemoryBar({ budget: { bytes, capacity, usedBytes, fits } }: { budget: Budget }): ReactNode {
  const width = (part: number): string => `${(100 * part) / Math.max(capacity, bytes)}%`;
  return (
    <div className="stack tight">
      <div className="memory-bar" aria-hidden>
        <span className="memory-used" style={{ width: width(usedBytes) }} />
        <span className={fits ? 'memory-new' : 'memory-over'} style={{ width: width(bytes - usedBytes) }} />
      </div>
      <p className="small muted">
        Takes an estimated {counted(bytes - usedBytes, 'byte')} of the{' '}
        {(capacity - usedBytes).toLocaleString('en-GB')} free.
      </p>
    </div>
  );
}
