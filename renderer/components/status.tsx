import './status.css';
import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import type { FieldProblem } from '../../shared/errors';
import { Button } from './Button';

export type Tone = 'good' | 'warn' | 'bad' | 'info';

const ICONS = { good: CircleCheck, warn: TriangleAlert, bad: CircleAlert, info: Info };

export function ToneIcon({ tone }: { tone: Tone }): ReactNode {
  const Icon = ICONS[tone];
  return <Icon aria-hidden className={`tone-icon tone-${tone}`} />;
}

export function Notice({
  tone,
  title,
  children,
}: {
  tone: Tone;
  title?: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className={`notice tone-${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <ToneIcon tone={tone} />
      <div className="stack tight">
        {title && <strong>{title}</strong>}
        {children}
      </div>
    </div>
  );
}

export function Badge({ tone, children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge tone-${tone ?? 'plain'}`}>{children}</span>;
}

/** The id of the input for a field of a form. */
export function inputId(field: string): string {
  return `field-${field}`;
}

/** Takes the focus each time there is a new set of problems, and leads to each one's field. */
export function ErrorSummary({ problems }: { problems: FieldProblem[] }): ReactNode {
  const summary = useRef<HTMLDivElement>(null);
  useEffect(() => summary.current?.focus(), [problems]);
  if (!problems.length) return null;
  return (
    <div ref={summary} tabIndex={-1} className="error-summary">
      <Notice tone="bad" title="There is a problem">
        <ul className="plain-list">
          {problems.map(({ field, message }) => (
            <li key={field + message}>
              <Button kind="link" onClick={() => document.getElementById(inputId(field))?.focus()}>
                {message}
              </Button>
            </li>
          ))}
        </ul>
      </Notice>
    </div>
  );
}
