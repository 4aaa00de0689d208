import { stringify } from 'csv-stringify/sync';

/** With a mark, so that Excel reads it as UTF-8, and with nothing that a spreadsheet would run. */
export function toCsv(rows: (string | number)[][], isStart = true): string {
  return stringify(rows, { bom: isStart, record_delimiter: 'windows', escape_formulas: true });
}
