import JSON5 from 'json5';
import { Failure, messageOf } from './errors';

export const MAX_JSON_NESTING = 32;

/** Counted before parsing, so that no parser or validator has to recurse into it. */
function isNestedTooDeep(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (inString && character === '\\') at++;
    else if (character === '"') inString = !inString;
    else if (!inString && (character === '}' || character === ']')) depth--;
    else if (!inString && (character === '{' || character === '[') && ++depth > MAX_JSON_NESTING) return true;
  }
  return false;
}

/** Old Metrodroid exports leave numeric keys unquoted, which not even JSON5 allows. */
function quoteNumericKeys(text: string): string {
  return text.replace(/"(?:[^"\\\n]|\\.){0,2000}"|(?<=[{,]\s{0,200})(\d+)(?=\s*:)/g, (match, key?: string) =>
    key ? `"${key}"` : match,
  );
}

/** An editor shows lines, where the parser counts characters. */
function complaintAbout(text: string, error: unknown): string {
  if (!/^\s*[[{]/.test(text)) return 'it does not begin with {';
  return messageOf(error).replace(
    /(?: in JSON)? at position (\d+).*/,
    (_, position: string) =>
      ` on line ${text.slice(0, text.search(/\S/) + Number(position)).split(/\r\n?|\n/).length}`,
  );
}

/** `lenient` also takes what other tools and hand edits leave: unquoted keys, comments, trailing commas. */
export function parseJson(text: string, name: string, { lenient = false } = {}): unknown {
  // Ctrl-Z ends files that have been through old Windows tools.
  const json = (text.endsWith('\x1a') ? text.slice(0, -1) : text).trim();
  if (!json) throw new Failure('bad-input', `${name} is empty.`);
  if (isNestedTooDeep(json))
    throw new Failure(
      'bad-input',
      `${name} has nesting more than ${MAX_JSON_NESTING} levels deep, which is over the limit.`,
    );
  try {
    return JSON.parse(json);
  } catch (error) {
    try {
      if (lenient) return JSON5.parse(quoteNumericKeys(json));
    } catch {
      // The strict parser's complaint is the clearer.
    }
    throw new Failure('bad-input', `${name} is not valid JSON: ${complaintAbout(text, error)}.`);
  }
}
