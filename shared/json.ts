import JSON5 from 'json5';
import { Failure } from './errors';
import { describeSlip, lineAt } from './json-slips';

export const MAX_JSON_NESTING = 32;

/** Counted before parsing, so that no parser or validator has to recurse into it. A name given twice would lose a value. */
function survey(text: string): { isTooDeep?: boolean; repeated?: { name: string; at: number } } {
  const open: Set<string>[] = [];
  let [start, end, inString] = [0, 0, false];
  let repeated;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (inString) {
      if (character === '\\') at++;
      else if (character === '"') [inString, end] = [false, at];
    } else if (character === '"') [inString, start] = [true, at + 1];
    else if (character === '}' || character === ']') open.pop();
    else if (character === '{' || character === '[') {
      if (open.push(new Set()) > MAX_JSON_NESTING) return { isTooDeep: true };
    } else if (character === ':') {
      const name = text.slice(start, Math.min(end, start + 200));
      if (open.at(-1)?.has(name)) repeated ??= { name, at };
      open.at(-1)?.add(name);
    }
  }
  return { repeated };
}

/** Old Metrodroid exports leave numeric keys unquoted, which not even JSON5 allows. */
function quoteNumericKeys(text: string): string {
  return text.replace(
    /(?<!\\)"(?:[^"\\\n]|\\.){0,2000}"|(?=\d)(?<=[{,]\s{0,200})(\d+)(?=\s*:)/g,
    (match, key?: string) => (key ? `"${key}"` : match),
  );
}

/** `lenient` also takes what other tools and hand edits leave: unquoted keys, comments, trailing commas. */
export function parseJson(text: string, name: string, { lenient = false } = {}): unknown {
  // Ctrl-Z ends files that have been through old Windows tools.
  const whole = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  const json = whole.trim();
  if (!json) throw new Failure('bad-input', `${name} is empty.`);
  const { isTooDeep, repeated } = survey(whole);
  if (isTooDeep)
    throw new Failure(
      'bad-input',
      `${name} has nesting more than ${MAX_JSON_NESTING} levels deep, which is over the limit.`,
    );
  let parsed: unknown;
  try {
    parsed = JSON.parse(json);
  } catch {
    const tolerated = lenient ? quoteNumericKeys(whole) : whole;
    try {
      if (lenient) return JSON5.parse(tolerated);
    } catch {
      // Its complaint is for programmers.
    }
    const slip = describeSlip(tolerated.replace(/^\uFEFF/, ''), lenient);
    throw new Failure('bad-input', `${name} is not valid JSON: ${slip}.`);
  }
  if (repeated)
    throw new Failure(
      'bad-input',
      `${name} gives “${repeated.name.slice(0, 60)}” a second time on line ${lineAt(whole, repeated.at)}. Keep only the right one.`,
    );
  return parsed;
}
