import { Check } from 'lucide-react';
import type { ReactNode } from 'react';

const STEPS = ['Details', 'Check', 'Write'];

/** `at` past the last step shows them all done. */
export function Steps({ at }: { at: number }): ReactNode {
  return (
    <ol className="steps plain-list" aria-label="Steps">
      {STEPS.map((name, n) => (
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
