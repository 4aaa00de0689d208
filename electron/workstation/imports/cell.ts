// What a cell holds in place of a value: a placeholder, or what a spreadsheet has made of it.
import { tidy } from '../../../shared/holder/text';
import type { Field } from './fields';

/** What is usual in a cell's column. */
export interface Habits {
  /**
   * `doubtful`: some dates have the month first. `suspect`: another column's have. `mixed`: the user says that they do, but
   * some have the day first.
   */
  order?: 'month-first' | 'doubtful' | 'suspect' | 'mixed';
  /** Whether its five-digit numbers are counts of days. */
  numbers?: 'days' | 'doubtful';
  isInCapitals?: boolean;
  /** Whether it is usual for its values to have a digit. */
  isNumbered?: boolean;
}

/** Takes off what people add to stop a spreadsheet meddling: `="…"` or a leading apostrophe. */
export function cellText(cell = ''): string {
  if (/^[\w/@.-]+( [\w/@.-]+)*$/.test(cell)) return cell;
  return tidy(cell)
    .replace(/^="([^"]*)"$/, '$1')
    .replace(/^'(?=[\d=+@-])/, '');
}

const NOTHING =
  /^([-–—_.*/]+|\\N|[(<[]?(null|none|nil|n\/?a|n\.a\.?|n\\a|nan|nat|undefined|blank|empty|not applicable|not (given|provided|supplied|stated|recorded|set|available|required|specified)|no (data|value))[)>\]]?)$/i;
const NOT_YET =
  /^(\?+|x{3,}|t\.?b\.?[acd]\.?|unknown|unk|n\/k|not known|pending|missing|awaiting|to (follow|be confirmed))$/i;
/** Systems that must have a date give these. */
const NO_DATE =
  /^(0|0+[/.-]0+[/.-]0+|0?[01]\/0?1\/1900|1900-01-01|3[01]\/12\/1899|1899-12-3[01]|01\/01\/(0001|1753)|(0001|1753)-01-01)([ T].*)?$/;
const NO_END = /^(31\/12\/9999|9999-12-31)/;

/** People are called Null and Na. A program writes NULL, NA or nan. */
function isAlsoName(text: string, isInCapitals: boolean): boolean {
  if (/^(blank|missing|unk|nat)$/i.test(text)) return text !== 'NaT';
  return (isInCapitals ? /^(null|none|nil|nan?)$/i : /^(Null|None|Nil|Nan?)$/).test(text);
}

/** `nothing` means that there is none; `unknown`, that there is one to find out. */
export function placeholderIn(
  text: string,
  field: Field,
  isInCapitals = false,
): 'nothing' | 'unknown' | undefined {
  const { kind, format, choices, required } = field;
  if (format === 'date' && (NO_DATE.test(text) || NO_END.test(text))) return 'nothing';
  if (kind === 'name' && field.field !== 'guardian' && isAlsoName(text, isInCapitals)) return undefined;
  const isZero = kind !== 'other' && /^0$/.test(text);
  const isNo = (kind === 'identifier' || kind === 'contact') && /^(n|no|false|0+)$/i.test(text);
  const found = isZero || isNo || NOTHING.test(text) ? 'nothing' : NOT_YET.test(text) ? 'unknown' : undefined;
  if (!found) return undefined;
  const isAnswer =
    choices?.some(({ code, name }) =>
      [code, name].some((known) => known.toLowerCase() === text.toLowerCase()),
    ) ||
    (required && kind === 'other' && /^none$/i.test(text));
  return isAnswer ? undefined : found;
}

const MONTH = '(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sept?|Oct|Nov|Dec)';
const MADE_A_DATE = new RegExp(
  `^(\\d\\d?[-. /]+${MONTH}([- /]\\d{2,4})?|${MONTH}[- ]\\d\\d|\\d\\d?[/.-]\\d\\d?[/.-](19|20)\\d\\d|(19|20)\\d\\d[/-]\\d\\d[/-]\\d\\d)([ T]\\d\\d?:\\d\\d.*)?$`,
);
const MADE_A_TIME = /^\d+:\d\d(:\d\d)?( ?[ap]m)?$|^\d\d? [ap]m$/i;
const REMARK = /\b(deceased|dec['’]?d|do not use|duplicate|moved away|gone away)\b/i;
const SPREADSHEET_ERROR = /^(#{3,}|#N\/[AD]|#NV|#GETTING_DATA|#[A-Z_/]{3,}0?[!?]|Err:\d{3})$/;

const STATE =
  /^(lost|stolen|declined|refused|expired|lapsed|cancell?ed|withdrawn|ineligible|opt(ed)?[ -]out|left|applied|requested|new|(not?|none|never) .*)$/i;

/** Whether words stand where a service's value should. `isNumbered` says that its real values have digits. */
export function isRemark(text: string, isNumbered?: boolean): boolean {
  return !/\d/.test(text) && (isNumbered || STATE.test(text));
}

/** A whole number that has been through a program which writes every number with decimals. */
export function withoutDecimals(text: string, { kind, format }: Field): string {
  const isWhole =
    kind === 'house' || kind === 'identifier' || kind === 'contact' || format === 'bcd' || format === 'date';
  return isWhole ? text.replace(/^(\d+)[.,]00?$/, '$1') : text;
}

/** What has been done to a value that cannot be undone. */
export function ruinOf(
  text: string,
  { kind, format, name, field, choices }: Field,
  { isInCapitals, isNumbered }: Habits = {},
): string | undefined {
  const turned = (what: string): string =>
    `is ${text}: the spreadsheet has turned it into ${what}. Type it again`;
  if (/^\d([.,]\d+)?E[+-]\d+$/i.test(text))
    return `is ${text}: the spreadsheet has rounded it. Type it again, in a column formatted as text`;
  if (SPREADSHEET_ERROR.test(text)) return `is ${text}, which is a spreadsheet’s error and not a value`;
  if (/^=[^\s=]/.test(text))
    return 'is a formula whose result was not saved. Open the file in a spreadsheet program and save it, or type the value';
  if (/^(["“”〃]|''|ditto|do\.|\^+|(same )?as above)$/i.test(text) || text === 'same')
    return `is only ${/[a-z^]/i.test(text) ? `“${text}”` : 'a quotation mark'}. If it means the same as above, type that`;
  if (field === 'notes' || choices) return undefined;
  if (kind === 'name' && REMARK.test(text)) return `is “${text}”, which holds a remark as well as a name`;
  if (kind === 'name' && !isInCapitals && /^(TRUE|FALSE)$/.test(text))
    return `is ${text}, which is not a name`;
  if (kind === 'name' && /\p{Ll}_+\p{Ll}/u.test(text)) return `has lost letters: “${text}”. Type it again`;
  if (kind === 'house' && /^(true|false)$/i.test(text)) return `is ${text}, which is not a house`;
  if (/^"[^"]*$|^[^"]*\D"$/.test(text) && text.split('"').length === 2)
    return 'has a stray quotation mark. Take it out';
  const mayBeDate =
    format === 'date' || (kind === 'other' && (!format || /date|until|from|since|expir/i.test(name)));
  if (!mayBeDate && MADE_A_DATE.test(text)) return turned('a date');
  if (kind !== 'house' && kind !== 'identifier') return undefined;
  if (MADE_A_TIME.test(text)) return turned('a time');
  if (/^-?[\d.,]+%$|^[£$€][\d.,]+$|^0\.\d+$|^\d+\.\d{5,}$|^-\d+$/.test(text)) return turned('a sum');
  if (kind === 'house') return /^\d{5}$|^\d\d\/\d\d\/\d\d$/.test(text) ? turned('a date') : undefined;
  if (/^\d{1,3}(,\d{3})+(\.00)?$/.test(text)) return turned('a sum');
  return /^(y|yes|true)$/i.test(text) || isRemark(text, isNumbered)
    ? `is “${text}”, where the number itself is needed. Type it, or empty the cell`
    : undefined;
}
