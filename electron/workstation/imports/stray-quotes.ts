// A quotation mark that was typed, not added by a program, would take every row up to the next one into its cell.

/** Unseen, and dropped when the cell is tidied. The parser takes a quotation mark after it for an ordinary character. */
const DEFUSER = '\u2060';
const DATE = /^\s*(\d\d?[/. -]\w{1,9}[/. -]\d{2,4}|\d{4}-\d\d-\d\d)\b/;
const POSTCODE = /^\s*[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}\s*$/i;
const LINE_END = /\r\n?|\n/;
/** Enough of a quotation to tell rows from the lines of an address. */
const EXAMINED = 20_000;

const isBreak = (character: string | undefined): boolean =>
  character === undefined || character === '\n' || character === '\r';

function besideSpaces(text: string, from: number, step: 1 | -1): string | undefined {
  let at = from + step;
  while (text[at] === ' ') at += step;
  return text[at];
}

function closingOf(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/** Whether the lines that a quotation spans are rows in their own right. */
function spansRows(
  text: string,
  opening: number,
  closing: number,
  delimiter: string,
  width: number,
): boolean {
  let [from, to] = [opening, Math.min(closing, opening + EXAMINED)];
  while (!isBreak(text[from - 1]) && from > opening - EXAMINED) from--;
  while (!isBreak(text[to]) && to < opening + 2 * EXAMINED) to++;
  const lines = text
    .slice(from, to)
    .split(LINE_END)
    .map((line) => line.split(delimiter));
  const has = (cells: string[], pattern: RegExp): boolean => cells.some((cell) => pattern.test(cell));
  const people = lines.filter((cells) => cells.length > 3 && has(cells, DATE) && has(cells, POSTCODE));
  const whole = lines.filter((cells) => cells.length === width);
  return people.length > 1 || (width > 3 && whole.length > 1 && whole.length >= lines.length - 1);
}

/** `width` is how many cells a row usually has. A quotation that is simply never closed is left for the parser to refuse. */
export function defuseStrayQuotes(text: string, delimiter: string, width: number): string {
  const isEdge = (character: string | undefined): boolean => isBreak(character) || character === delimiter;
  const pieces: string[] = [];
  let copied = 0;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) {
    if (!isEdge(besideSpaces(text, at, -1))) continue;
    const closing = closingOf(text, at);
    const isStray =
      closing < 0
        ? pieces.length > 0 || isEdge(besideSpaces(text, at, 1))
        : LINE_END.test(text.slice(at, closing)) &&
          (!isEdge(besideSpaces(text, closing, 1)) || spansRows(text, at, closing, delimiter, width));
    if (isStray) pieces.push(text.slice(copied, (copied = at)), DEFUSER);
    else if (closing < 0) break;
    else at = closing;
  }
  return pieces.length ? pieces.join('') + text.slice(copied) : text;
}
