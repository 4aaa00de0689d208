import './Explained.css';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { markTerms, type Term } from '../../shared/learn/glossary';

export const useTerm = create<{ term?: Term }>(() => ({}));

/** Our own words, with each glossary term leading to its meaning. It is not for what users typed. */
export function Explained({ children, inForm }: { children: string; inForm?: boolean }): ReactNode {
  return markTerms(children).map(({ text, term }, at) =>
    term ? (
      <button
        key={at}
        type="button"
        className="term"
        // Tab goes from field to field. F1 opens the glossary.
        tabIndex={inForm ? -1 : undefined}
        title={term.meaning}
        aria-haspopup="dialog"
        onClick={() => useTerm.setState({ term })}
      >
        {text}
      </button>
    ) : (
      text
    ),
  );
}
