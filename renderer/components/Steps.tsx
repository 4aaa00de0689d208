import './Steps.css';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';

/** `at` past the last step shows them all done. */
export function Steps({ names, at }: { names: string[]; at: number }): ReactNode {
  return (
    <ol className="steps plain-list" aria-label="Steps">
      {names.map((name, n) => (
        <li
          key={name}
          aria-current={n === at ? 'step' : undefined}
          className={n < at ? 'steps-done' : undefined}
        >
          <span>{n < at ? <Check aria-label="Done:" /> : n + 1}</span>
          {name}
        </li>
      ))}
    </ol>
  );
}
