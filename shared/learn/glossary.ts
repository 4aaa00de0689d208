import entries from '../../assets/lessons/glossary.json';

export interface Term {
  term: string;
  meaning: string;
}

export const GLOSSARY: Term[] = Object.entries(entries)
  .map(([term, meaning]) => ({ term, meaning }))
  .sort((a, b) => a.term.localeCompare(b.term, 'en-GB'));

const longestFirst = GLOSSARY.map(({ term }) => term).sort((a, b) => b.length - a.length);
const ANY_TERM = new RegExp(`\\b((?:${longestFirst.join('|')})s?)\\b`, 'i');

/** The text in pieces, with the first mention of each term marked. */
export function markTerms(text: string): { text: string; term?: Term }[] {
  const seen = new Set<Term | undefined>();
  return text.split(ANY_TERM).map((piece, at) => {
    const isIt = ({ term }: Term): boolean =>
      // "aid" and "mad" are ordinary words.
      term === term.toUpperCase()
        ? [term, `${term}s`].includes(piece)
        : [term, `${term}s`].some((form) => form.toLowerCase() === piece.toLowerCase());
    const term = at % 2 ? GLOSSARY.find(isIt) : undefined;
    return { text: piece, term: seen.has(term) ? undefined : (seen.add(term), term) };
  });
}
