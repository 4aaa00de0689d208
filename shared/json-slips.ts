// Where JSON went wrong and why, for whoever typed it. The engines' own messages differ, and some give no place.
import { parse } from '@humanwhocodes/momoa';

export const lineAt = (text: string, offset: number): number =>
  text.slice(0, offset).split(/\r\n?|\n/).length;

const STRING = /(?<!\\)"[^"\\\r\n]*(?:\\.[^"\\\r\n]*){0,2000}"/g;
const CURLY = 'has curly quotation marks, as a word processor types them. Use straight ones (")';

interface Spot {
  /** All the text before it, without the space at its end. */
  before: string;
  /** From it to the end of its line. */
  rest: string;
  /** Its whole line, with every complete string emptied. */
  line: string;
}

/** The first that fits is given. `isEarlier`: the slip is where the text before it ends, which may be a line above. */
const SLIPS: [fits: (spot: Spot) => unknown, slip: string, isEarlier?: true][] = [
  [({ line }) => /[“”„‟‘’«»″]/.test(line), CURLY],
  [({ rest }) => /^(\/[/*]|#)/.test(rest), 'has a comment, which JSON does not allow. Take it out'],
  [
    ({ before, rest }) => before.endsWith(',') && /^[}\]]/.test(rest),
    'has a comma after the last entry. Take it out',
    true,
  ],
  [({ rest }) => rest.startsWith("'"), 'has single quotation marks. Use double ones (")'],
  [
    ({ rest }) => /^[^\S \t]|^\p{Cf}/u.test(rest),
    'has an invisible character, such as a non-breaking space. Type the line again',
  ],
  [
    ({ line }) => line.includes('"'),
    'lacks a quotation mark, or has one too many. One inside text is written \\"',
  ],
  [
    ({ rest, before }) => rest.startsWith('\\') || before.endsWith('\\'),
    'has a backslash. Write it twice: \\\\',
  ],
  [({ before, rest }) => before.endsWith(',') && rest.startsWith(','), 'has two commas together'],
  [({ before, rest }) => before.endsWith(':') && /^[,}\]]/.test(rest), 'has no value after a colon', true],
  [
    ({ line }) => /[:[,]\s*(0\d|\+\d|\d+[-/ ]\d|\d+[A-Za-z])/.test(line),
    'has a value that needs quotation marks round it',
  ],
  [
    ({ rest }) => /^(true|false|null)\b/i.test(rest) && /^[A-Z]/.test(rest),
    'must have true, false or null in small letters',
  ],
  [({ line }) => /^\s*[{,]?\s*§\s*[^:,\s}\]]/.test(line), 'lacks a colon after the name'],
  [
    ({ before, rest }) => /["\d\]}el]$/.test(before) && /^["{[]/.test(rest),
    'lacks a comma after an entry',
    true,
  ],
  [({ rest }) => /^[\p{L}_]/u.test(rest), 'has a word with no quotation marks round it'],
];

function bracketsOpenIn(text: string): number {
  const bare = text.replace(STRING, '');
  return bare.replace(/[^[{]/g, '').length - bare.replace(/[^\]}]/g, '').length;
}

function offsetOfSlip(text: string, lenient: boolean): number | undefined {
  try {
    parse(text, { mode: lenient ? 'json5' : 'json' });
    return undefined;
  } catch (error) {
    return (error as { offset?: number }).offset;
  }
}

/** Completes "… is not valid JSON: ". It never quotes the text, which may be personal or secret. */
export function describeSlip(text: string, lenient: boolean): string {
  if (/^\s*```/.test(text))
    return 'it has ``` round it, as a chat or a web page shows it. Take those lines out';
  if (!/^\s*([[{]|\/[/*])/.test(text)) return 'it does not begin with {';
  // That parser lets a string run over the end of its line, and so finds the slip too late.
  const unclosed = /^(?![^\S\r\n]*\/\/)[^"\r\n]*"[^"\r\n]*$/m.exec(
    text.replace(STRING, (string) => '§'.repeat(string.length)),
  );
  const offsets = [
    offsetOfSlip(text, lenient),
    unclosed ? unclosed.index + unclosed[0].indexOf('"') : undefined,
  ];
  const offset = Math.min(...offsets.filter((found) => found !== undefined));
  if (offset === Infinity)
    return `line ${lineAt(text, [...text.matchAll(STRING)].find(([string]) => /[^ -\uffff]/.test(string))?.index ?? 0)} has a tab or another control character inside text`;

  const lastLine = lineAt(text, text.trimEnd().length);
  const [head, rest] = [text.slice(0, offset), /^[^\r\n]{0,200}/.exec(text.slice(offset))![0]];
  const start = Math.max(head.lastIndexOf('\n'), head.lastIndexOf('\r')) + 1;
  const line = /^[^\r\n]*/.exec(text.slice(start))![0].replace(STRING, '§');
  const spot = { before: head.trimEnd(), rest, line };
  const isAtEnd = /^("[^"]*"?|[^\s"]*)$/.test(text.slice(offset).trim());
  if (bracketsOpenIn(text) > 0 && isAtEnd && !/[“”]/.test(line))
    return `it stops at line ${lastLine} before its last bracket is closed. Add what is missing, or get the whole file`;
  if (/[\]}]$/.test(spot.before) && !bracketsOpenIn(spot.before))
    return `line ${lineAt(text, offset)} comes after its last bracket. It may be two files joined, or have a bracket too many`;
  const [, slip = 'has something out of place', isEarlier] = SLIPS.find(([fits]) => fits(spot)) ?? [];
  return `line ${lineAt(text, isEarlier ? spot.before.length : offset)} ${slip}`;
}
