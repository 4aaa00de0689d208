// What was decided about a file as a whole, so that none of it is decided in silence.
import { placeInWords, type ImportNotice, type RowMark } from '../../../shared/ipc/imports/types';
import { counted, listed } from '../../../shared/words';
import type { Staging } from './staging';

const NAMED = 8;

const quoted = (text = ''): string => `“${text}”`;

function someOf(names: string[], count = names.length): string {
  const shown = names.slice(0, NAMED);
  return listed(
    count > shown.length ? [...shown, `${(count - shown.length).toLocaleString('en-GB')} more`] : shown,
  );
}

function ofSheets({ sheets, chosen }: Staging): string[] {
  if (sheets.length < 2) return [];
  const left = sheets
    .filter((sheet) => !chosen.includes(sheet))
    .map(({ name, hidden, rows }) => {
      const size = rows.length ? counted(rows.length, 'row') : 'no table of people';
      return `${quoted(name)} (${hidden ? 'hidden, ' : ''}${size})`;
    });
  const read = chosen.map(({ name, rows }) => `${quoted(name)} (${counted(rows.length, 'row')})`);
  return [`Read from ${someOf(read)}.${left.length ? ` Not read: ${someOf(left)}.` : ''}`];
}

function ofMarked(staging: Staging, mark: RowMark): string[] {
  const rows = staging.rows.filter((row) => row.mark === mark);
  if (!rows.length) return [];
  const kept = rows.filter(({ leftOut }) => !leftOut).length;
  const places = someOf(
    rows.slice(0, NAMED).map((row) => placeInWords(staging.placeOf(row))),
    rows.length,
  );
  const how = mark === 'hidden' ? 'hidden, by a filter or by hand' : 'struck through';
  const [are, they] = rows.length === 1 ? ['is', 'It is'] : ['are', 'They are'];
  const outcome = !kept
    ? `${they} left out`
    : kept === rows.length
      ? `${they} read with the rest`
      : `${kept} of them ${kept === 1 ? 'is' : 'are'} read with the rest`;
  return [`${counted(rows.length, 'row')} ${are} ${how}: ${places}. ${outcome}.`];
}

function ofLayout({ chosen, sheets }: Staging): string[] {
  return chosen.flatMap(({ name, strays, above, hasHeadings, rows }) => {
    const where = sheets.length > 1 ? ` of ${quoted(name)}` : '';
    return [
      ...(hasHeadings || !rows.length
        ? []
        : [
            `There is no row of headings${where && ` in ${quoted(name)}`}, so each column goes by its letter.`,
          ]),
      ...(above.length
        ? [`Not read, being above the headings: row ${someOf(above.map(String))}${where}.`]
        : []),
      ...(strays.count
        ? [`Not read, being outside the table: cell ${someOf(strays.places, strays.count)}${where}.`]
        : []),
    ];
  });
}

function ofColumns({ columns, fields, chosen, absent }: Staging): string[] {
  const hidden = columns
    .filter(({ isHidden, field }) => isHidden && field)
    .map(({ heading }) => quoted(heading));
  const split = chosen
    .flatMap(({ tables }) => tables)
    .filter(
      (table) =>
        fields.get('houseNumber')?.required && !table.columns.some(({ field }) => field === 'houseNumber'),
    )
    .flatMap((table) => table.columns.find(({ field }) => field === 'addressLines.0')?.heading ?? []);
  return [
    ...columns.flatMap(({ doubt }) => doubt ?? []),
    ...(absent.length
      ? [`Among the saved columns, but not in this file: ${someOf(absent.map(quoted))}.`]
      : []),
    ...(hidden.length ? [`Used, though hidden in the sheet: ${someOf(hidden)}.`] : []),
    ...(split.length
      ? [`The house name or number is taken from the start of ${someOf([...new Set(split)].map(quoted))}.`]
      : []),
  ];
}

function ofPlaceholders({ placeholders }: Staging): string[] {
  const found = [...placeholders].map(
    ([{ heading }, texts]) => `${someOf([...texts].map(quoted))} under ${heading}`,
  );
  return found.length ? [`Read as empty cells: ${found.slice(0, NAMED).join('; ')}.`] : [];
}

function ofDates({ hasMonthFirst, dateOrder }: Staging): string[] {
  if (dateOrder === 'month-first') return ['Dates are read with the month first: 04/03/1951 is 3 April.'];
  if (!hasMonthFirst) return [];
  return [
    dateOrder
      ? 'Dates are read with the day first, though some have the month first.'
      : 'Some dates have the month first, or a heading says so. Those that could be read either way are held back.',
  ];
}

function ofEncoding({ doubtfulWord }: Staging): string[] {
  return doubtfulWord
    ? [
        `The file is not in UTF-8, and is read as Western European. If ${quoted(doubtfulWord)} is misspelt, save it again as CSV UTF-8 or xlsx.`,
      ]
    : [];
}

export function noticesOf(staging: Staging): ImportNotice[] {
  const messages: Record<ImportNotice['about'], string[]> = {
    sheets: ofSheets(staging),
    hidden: ofMarked(staging, 'hidden'),
    struck: ofMarked(staging, 'struck'),
    layout: ofLayout(staging),
    columns: ofColumns(staging),
    dates: ofDates(staging),
    encoding: ofEncoding(staging),
    placeholders: ofPlaceholders(staging),
  };
  return Object.entries(messages).flatMap(([about, all]) =>
    [...new Set(all)].map((message) => ({ about: about as ImportNotice['about'], message })),
  );
}
