// Finds the tables in a sheet: each row of headings, and the rows beneath it.
import { setImmediate as breathe } from 'node:timers/promises';
import { cellText, type Habits } from './cell';
import { matchColumns, type Match, type Matcher } from './columns';
import { plainHeading } from './fields';
import { inTurns } from './in-turns';
import { columnLetters, noteStray, type Sheet, type SheetRow } from './sheet';

const TITLE_ROWS = 100;
const TITLE_LINES = 3;
const SAMPLED_ROWS = 200;
/** Fewer known headings than this may be a title, or a row that groups the headings beneath it. */
const SURELY_HEADINGS = 3;

/** Tables that have a heading in common share its column, so that it is matched once. */
export interface Column extends Match {
  heading: string;
  habits?: Habits;
  /** Given its letter, for want of a heading. */
  isUnheaded?: boolean;
  isHidden?: boolean;
}

export interface Table {
  sheet?: string;
  columns: Column[];
}

export interface Row extends SheetRow {
  table: Table;
  /** The cells as the file has them, once they have been changed. */
  original?: string[];
}

export interface FoundSheet extends Pick<Sheet, 'name' | 'hidden' | 'strays'> {
  rows: Row[];
  tables: Table[];
  hasHeadings: boolean;
  /** Rows that look like people, above the first headings. */
  above: number[];
}

const filled = (cells: string[]): number => cells.reduce((count, cell) => count + (cell.trim() ? 1 : 0), 0);
const DATE_OR_POSTCODE = /^\s*(\d{1,4}[/. -]\w{1,9}[/. -]\d{2,4}|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2})\s*$/i;
const looksLikePerson = ({ cells }: SheetRow): boolean =>
  filled(cells) > 2 && cells.some((cell) => DATE_OR_POSTCODE.test(cell));

const headerOf = (row?: SheetRow): string[] =>
  Array.from({ length: row?.width ?? row?.cells.length ?? 0 }, (_, at) => row!.cells[at] ?? '');
const isTitle = ({ cells }: SheetRow): boolean => filled(cells) === 1 && !/\d[A-Z]{2}\b/.test(cells.join());

export class TableFinder {
  private readonly shared = new Map<string, Column>();

  constructor(private readonly matcher: Matcher) {}

  async find(sheet: Sheet): Promise<FoundSheet> {
    const { name, hidden, strays, rows } = sheet;
    const found: FoundSheet = {
      name,
      hidden,
      strays,
      rows: [],
      tables: [],
      hasHeadings: true,
      above: [],
    };
    const first = await this.firstHeader(rows);
    if (first === undefined) return { ...found, hasHeadings: false };
    found.hasHeadings = first >= 0;
    found.above = rows
      .slice(0, Math.max(0, first))
      .filter((row) => looksLikePerson(row) && filled(row.cells) > 3)
      .map(({ row }) => row);

    const sections = [{ header: headerOf(rows[first]), body: [] as SheetRow[] }];
    let headings = new Set(sections[0]!.header.map((cell) => cell.trim()));
    await inTurns(rows.slice(first + 1), (row) => {
      const { header, body } = sections.at(-1)!;
      if (!this.isHeader(row, headings)) return void body.push(row);
      // Each has a title of its own, such as the name of a class, or the foot of the page before.
      for (let lines = 0; lines < TITLE_LINES && body.length && isTitle(body.at(-1)!); lines++) body.pop();
      // Reports repeat their headings on each page.
      if (headerOf(row).join() !== header.join()) sections.push({ header: headerOf(row), body: [] });
      headings = new Set(row.cells.map((cell) => cell.trim()));
    });
    const used = sections.filter(({ body }) => body.length);
    for (const { header, body } of used.length ? used : sections.slice(-1)) {
      await breathe();
      const table = this.tableOf(sheet, header, body);
      found.tables.push(table);
      await inTurns(body, (given) => {
        const { row, cells } = given;
        const isBeside = cells.findIndex((cell) => cell.trim()) >= header.length && found.hasHeadings;
        if (!isBeside) found.rows.push(Object.assign(given, { table }));
        else cells.forEach((cell, at) => cell.trim() && noteStray(sheet, row, at));
      });
    }
    return found;
  }

  /** -1 for people with no headings above them, and undefined for a sheet with no table at all. */
  private async firstHeader(rows: SheetRow[]): Promise<number | undefined> {
    let best: { at: number; score: number } | undefined;
    await inTurns(
      [...rows.slice(0, TITLE_ROWS).entries()],
      ([at, row]) => {
        if (filled(row.cells) < 2 || (best?.score ?? 0) >= SURELY_HEADINGS) return;
        const score = this.matcher.score(row.cells);
        if (looksLikePerson(row) && score < SURELY_HEADINGS) return void (best ??= { at: -1, score: 0 });
        const isWider =
          best &&
          best.at === at - 1 &&
          !best.score &&
          filled(row.cells) > filled(rows[best.at]?.cells ?? row.cells);
        if (!best || score > best.score || isWider) best = { at, score };
      },
      undefined,
      5,
    );
    return best?.at;
  }

  private isHeader(row: SheetRow, headings: Set<string>): boolean {
    const { cells } = row;
    const mayBe = cells.some(
      (cell) =>
        /name|birth|d\.?o\.?b|post ?code|enw|geni|cod post/i.test(cell) || (cell && headings.has(cell)),
    );
    if (!mayBe || filled(cells) < 2) return false;
    if (cells.every((cell) => headings.has(cell.trim())) && !looksLikePerson(row)) return true;
    const score = this.matcher.score(cells, 'exactly');
    return looksLikePerson(row)
      ? score > SURELY_HEADINGS + 1
      : score >= SURELY_HEADINGS || (score > 1 && 2 * score >= filled(cells));
  }

  private tableOf(sheet: Sheet, header: string[], body: SheetRow[]): Table {
    // In a text file, a cell beyond the headings is the sign of a stray comma. In a workbook it is only a column.
    const isFree = sheet.name !== undefined || !header.length;
    const within = body.filter(
      ({ cells }) => !header.length || cells.findIndex((cell) => cell.trim()) < header.length,
    );
    const width = isFree
      ? within.reduce((most, { cells }) => Math.max(most, cells.length), header.length)
      : header.length;
    const headings = Array.from({ length: width }, (_, at) => cellText(header[at]).slice(0, 200));
    const sample = body.slice(0, SAMPLED_ROWS).map(({ cells }) => cells);
    const times = new Map<string, number>();
    const columns = matchColumns(headings, sample, this.matcher).map((match, at): Column => {
      const heading = headings[at] || `Column ${columnLetters(at)}`;
      const name = `${plainHeading(heading) || heading} ${match.field}`;
      const key = `${name} ${times.set(name, (times.get(name) ?? 0) + 1).get(name)}`;
      const column = this.shared.get(key) ?? { heading, isUnheaded: !headings[at], ...match };
      if (sheet.hiddenColumns.has(at)) column.isHidden = true;
      return this.shared.set(key, column).get(key)!;
    });
    return { sheet: sheet.name, columns };
  }
}
