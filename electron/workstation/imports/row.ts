import { dayMonthOrder, type IsoDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import type { Cardholder } from '../../../shared/holder/cardholder';
import { checkHolder } from '../../../shared/holder/check';
import { nested } from '../../../shared/holder/record-fields';
import { tidy } from '../../../shared/holder/text';
import type { ImportRow } from '../../../shared/ipc/imports/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import type { Field } from './fields';

export interface Layout {
  scheme: Scheme;
  /** By column. */
  fields: (Field | undefined)[];
  /** The date columns in which some row is plainly month first. */
  monthFirst: ReadonlySet<number>;
  today: IsoDate;
}

export type Checked = { holder: Cardholder } | Pick<ImportRow, 'problems'>;

const YES = /^(y|yes|true|1|x|✓|✔)$/i;
const NO = /^(n|no|false|0|-|none|n\/a|)$/i;

/** Takes off what people add to stop a spreadsheet meddling: `="…"` or a leading apostrophe. */
export function cellText(cell = ''): string {
  return tidy(cell)
    .replace(/^="(.*)"$/, '$1')
    .replace(/^'(?=[\d=+@-])/, '');
}

/** What a spreadsheet has done to a value that cannot be undone. */
function ruinOf(text: string, { format }: Field): string | undefined {
  if (/^\d([.,]\d+)?E\+\d+$/i.test(text))
    return `is ${text}: the spreadsheet has rounded it. Type it again, in a column formatted as text`;
  if (/^(#{3,}|#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!))$/.test(text))
    return `is ${text}, which is a spreadsheet’s error and not a value`;
  if (format === 'ascii' && /^(\d\d?-[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d\d|\d{4}-\d\d-\d\dT00:00)$/.test(text))
    return `is ${text}: the spreadsheet has turned it into a date. Type it again`;
  return undefined;
}

/** One row's cells as a cardholder, by the same checks as the desk's form. */
export function checkRow(cells: string[], { scheme, fields, monthFirst, today }: Layout): Checked {
  const problems: ImportRow['problems'] = [];
  const input: Record<string, string> = {};
  const services: Record<string, Record<string, string>> = {};
  const [refused, givenBy] = [new Map<string, number>(), new Map<string, number>()];
  if (cells.slice(fields.length).some((cell) => cellText(cell))) {
    problems.push({
      at: -1,
      message:
        'This row has more cells than there are headings: look for a comma that needs quotation marks round it',
    });
  }

  fields.forEach((column, at) => {
    const text = cellText(cells[at]);
    if (!column || !text) return;
    const [first, id, tag] = column.field.split('.') as [string, string?, string?];
    const report = (message: string): number => problems.push({ at, message: `${column.name} ${message}` });
    const ruin = ruinOf(text, column);
    const earlier = givenBy.get(column.field);
    if (ruin) report(ruin);
    else if (earlier !== undefined && cellText(cells[earlier]) !== text)
      report('is given in two columns, which disagree');
    else if (monthFirst.has(at) && dayMonthOrder(text) === 'either')
      report(`is ${text}, and other dates in this column have the month first. Write the month in words`);
    givenBy.set(column.field, earlier ?? at);

    if (first !== 'services' || !id) input[column.field] = text;
    else if (tag) (services[id] ??= {})[tag] = text;
    else if (YES.test(text)) services[id] ??= {};
    else if (NO.test(text)) refused.set(id, at);
    else {
      // A column headed with the name of a service of one item may well hold that item.
      const [only, ...others] = scheme.services
        .find((service) => service.id === id)!
        .items.filter(({ several }) => !several);
      if (only && !others.length) (services[id] ??= {})[only.tag] ??= text;
      else report('must be yes or no');
    }
  });
  for (const [id, at] of refused)
    if (services[id])
      problems.push({ at, message: `${fields[at]!.name} says no, but the row has details for it` });

  try {
    const { holder } = checkHolder(scheme, { ...nested(input), services }, { today, pinOptional: true });
    return problems.length ? { problems } : { holder };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const columnOf = (path: string): number =>
      givenBy.get(path) ??
      [path, path.split('.', 2).join('.')]
        .map((wanted) => fields.findIndex((column) => column?.field === wanted))
        .find((at) => at >= 0) ??
      -1;
    const found = error.problems.map(({ field, message }) => ({ at: columnOf(field), message }));
    return {
      problems: [
        ...problems,
        ...found.filter(({ at }) => at < 0 || !problems.some((problem) => problem.at === at)),
      ].sort((a, b) => a.at - b.at),
    };
  }
}
