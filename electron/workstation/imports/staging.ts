import type { IsoDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import type { Cardholder } from '../../../shared/holder/cardholder';
import type { DateOrder, RowKind, RowPlace } from '../../../shared/ipc/imports/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { listed } from '../../../shared/words';
import { Matcher } from './columns';
import { fieldsByPath, type Field } from './fields';
import { learnHabits } from './habits';
import { inTurns, type Watcher } from './in-turns';
import { checkRow, withRoomToFix, type Problem, type Rules } from './row';
import type { Workbook } from './sheet';
import { TableFinder, type Column, type FoundSheet, type Row } from './table';

const PLACEHOLDERS_NAMED = 4;

export interface StagedRow extends Row {
  /** Undefined until it has been checked. */
  kind?: RowKind;
  holder?: Cardholder;
  problems?: Problem[];
  note?: string;
  /** For a renewal. */
  holderId?: string;
  leftOut?: boolean;
}

/** Every sheet in view that names people about as fully as the best. A summary, or a list of staff, does not. */
function usualSheets(sheets: FoundSheet[], fields: Map<string, Field>): FoundSheet[] {
  const tables = sheets.filter(({ hidden, tables }) => !hidden && tables.length);
  const filled = tables.filter(({ rows }) => rows.length);
  const scored = (filled.length ? filled : tables).map((sheet) => {
    const given = new Set(sheet.tables.flatMap(({ columns }) => columns.map(({ field = '' }) => field)));
    const score = [...given].filter((field) => fields.get(field)?.required).length;
    return { sheet, score, hasNames: given.has('surname') };
  });
  const best = Math.max(...scored.map(({ score }) => score));
  const alike = scored.filter(({ score, hasNames }) => hasNames && score >= best - 1);
  const [likeliest] = scored.sort((a, b) => b.score - a.score || b.sheet.rows.length - a.sheet.rows.length);
  return alike.length ? alike.map(({ sheet }) => sheet) : likeliest ? [likeliest.sheet] : [];
}

/** A file on its way in: nothing here is stored yet. */
export class Staging {
  chosen: FoundSheet[] = [];
  rows: StagedRow[] = [];
  columns: Column[] = [];
  dateOrder?: DateOrder;
  hasMonthFirst = false;
  /** What was read as an empty cell. */
  readonly placeholders = new Map<Column, Set<string>>();
  /** Headings that a saved mapping uses, and this file lacks. */
  absent: string[] = [];
  checkedOn?: IsoDate;

  private constructor(
    readonly fileName: string,
    readonly scheme: Scheme,
    readonly fields: Map<string, Field>,
    readonly sheets: FoundSheet[],
    readonly doubtfulWord?: string,
    private readonly is1904?: boolean,
  ) {}

  /** `remembered` holds earlier corrections by plain heading. Without `sheetNames`, the likely sheets are read. */
  static async of(
    fileName: string,
    { sheets, doubtfulWord, is1904 }: Workbook,
    scheme: Scheme,
    remembered?: ReadonlyMap<string, string>,
    sheetNames?: string[],
  ): Promise<Staging> {
    const fields = fieldsByPath(scheme);
    const finder = new TableFinder(new Matcher([...fields.values()], remembered));
    const found: FoundSheet[] = [];
    for (const sheet of sheets) if (sheet.rows.length) found.push(await finder.find(sheet));
    const staging = new Staging(fileName, scheme, fields, found, doubtfulWord, is1904);
    if (sheetNames?.length) staging.chooseSheets(sheetNames);
    else staging.use(usualSheets(found, fields));
    return staging;
  }

  get headings(): string[] {
    return this.columns.map(({ heading }) => heading);
  }

  get mapping(): (string | undefined)[] {
    return this.columns.map(({ field }) => field);
  }

  get missing(): string[] {
    const given = this.mapping.flatMap((field) =>
      field === 'addressLines.0' ? [field, 'houseNumber'] : field,
    );
    return [...this.fields.values()]
      .filter(({ field, required }) => required && !given.includes(field))
      .map(({ name }) => name);
  }

  get importable(): StagedRow[] {
    return this.rows.filter(({ kind }) => kind === 'good' || kind === 'duplicate' || kind === 'renewal');
  }

  /** By name, in any case. */
  chooseSheets(names: string[]): void {
    const plain = (name = ''): string => name.trim().toLowerCase();
    const wanted = names.map((name) => {
      const sheet =
        this.sheets.find((other) => other.name === name) ??
        this.sheets.find((other) => plain(other.name) === plain(name));
      if (sheet) return sheet;
      const known = this.sheets.flatMap((other) => (other.name === undefined ? [] : `“${other.name}”`));
      throw new Failure(
        'bad-input',
        `${this.fileName} has no sheet “${name}” with anything on it. ${known.length ? `It has ${listed(known)}` : 'Only a workbook has sheets'}.`,
      );
    });
    this.use(this.sheets.filter((sheet) => wanted.includes(sheet)));
  }

  private use(sheets: FoundSheet[]): void {
    if (!sheets.some(({ tables }) => tables.length)) {
      const hidden = this.sheets.find((sheet) => sheet.hidden && sheet.rows.length);
      const why = !this.sheets.length
        ? 'is empty'
        : hidden && !sheets.length
          ? `has a table only on a hidden sheet, “${hidden.name}”. Unhide that, if it is the one you mean`
          : `has no row of headings${sheets.length ? ' there' : ''}, such as First name and Last name`;
      throw new Failure('bad-input', `${this.fileName} ${why}.`);
    }
    this.chosen = sheets;
    this.rows = ([] as StagedRow[]).concat(...sheets.map(({ rows }) => rows));
    this.columns = [...new Set(sheets.flatMap(({ tables }) => tables.flatMap(({ columns }) => columns)))];
    this.checkedOn = undefined;
  }

  map(at: number, field: string | undefined): Column {
    const column = this.columns[at];
    if (!column || (field && !this.fields.has(field)))
      throw new Failure('bad-input', 'There is no such column or field.');
    this.checkedOn = undefined;
    return Object.assign(column, { field, doubt: undefined, habits: undefined });
  }

  /** A sheet is named only where the file has several. */
  placeOf({ row, table }: Row): RowPlace {
    return { row, sheet: this.sheets.length > 1 ? table.sheet : undefined };
  }

  rowAt({ row, sheet }: RowPlace): StagedRow {
    const found = this.rows.find((staged) => staged.row === row && this.placeOf(staged).sheet === sheet);
    if (!found) throw new Failure('bad-input', `There is no row ${row}.`);
    return found;
  }

  mend(place: RowPlace, cells: string[]): void {
    const staged = this.rowAt(place);
    const { table } = withRoomToFix(staged, this.fields);
    Object.assign(staged, { table, original: staged.original ?? staged.cells, cells });
  }

  leaveOutMarked(mark: Row['mark'], leftOut: boolean): void {
    for (const staged of this.rows) if (staged.mark === mark) staged.leftOut = leftOut;
  }

  /** Learns what the columns show as a whole, and gives the rules by which each row is read. */
  async rules(today: IsoDate): Promise<Rules> {
    const { scheme, fields, dateOrder: order, is1904 } = this;
    const isWorkbook = this.sheets[0]!.name !== undefined;
    this.hasMonthFirst = await learnHabits(this.rows, fields, { order, isWorkbook, is1904 });
    return { scheme, fields, today };
  }

  /** Checks each row by itself. A fixed date can change what its whole column means, so all are checked again. */
  async check(today: IsoDate, watch?: Watcher): Promise<void> {
    this.placeholders.clear();
    const rules: Rules = {
      ...(await this.rules(today)),
      onPlaceholder: (column, text) => {
        const texts = this.placeholders.get(column) ?? new Set();
        if (texts.size < PLACEHOLDERS_NAMED) this.placeholders.set(column, texts.add(text.slice(0, 40)));
      },
    };
    const checkOne = (staged: StagedRow): void => {
      const { holder, problems }: Pick<StagedRow, 'holder' | 'problems'> = checkRow(staged, rules);
      staged.kind = staged.leftOut ? 'left-out' : holder ? 'good' : 'problem';
      staged.holder = holder;
      // Set only where there is need: each member is memory, for every row.
      if (problems ?? staged.problems ?? staged.note)
        Object.assign(staged, { problems, note: undefined, holderId: undefined });
    };
    await inTurns(this.rows, checkOne, (fraction) => watch?.('checking', fraction));
    this.checkedOn = today;
  }

  /** Back to what `check` found, for when only the register may have changed. */
  forgetMatches(): void {
    for (const staged of this.rows)
      if (staged.holder && !staged.leftOut && staged.kind !== 'good')
        Object.assign(staged, { kind: 'good', problems: undefined, note: undefined, holderId: undefined });
  }
}
