import './Explained.css';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { markTerms, type Term } from '../../shared/learn/glossary';

export const useTerm = create<{ term?: Term }>(() => ({}));

/** Our own words, with each glossary term leading to its meaning. It is not for what users typed. */
export function Explained({ children }: { children: string }): ReactNode {
  return markTerms(children).map(({ text, term }, at) =>
    term ? (
      <button
        key={at}
        type="button"
        className="term"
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
