import { posix } from 'node:path';
import { getFormatFromId } from 'numfmt';
import { MAX_COLUMNS } from '../../../shared/ipc/imports/types';
import { cellFormat, GENERAL, isoCell, uncalculated, type CellFormat } from './cell-formats';
import {
  fillMerged,
  newSheet,
  setCell,
  type Allowance,
  type Sheet,
  type SheetRow,
  type Workbook,
} from './sheet';
import { attribute, detached, isTrue, type Attributes, type XmlReader, type ZippedXml } from './zipped-xml';

/** Excel's own limits are lower. */
const MAX_STYLES = 100_000;
const MAX_SHEETS = 2000;
const LONGEST_FORMAT = 300;

interface Style {
  format: CellFormat;
  isStruck?: boolean;
}

interface Book {
  strings: string[];
  styleOf(index: number): Style;
  /** Its writer asks for every formula to be worked out on opening, so a result of 0 is only a stand-in. */
  isStale: boolean;
  allowance: Allowance;
}

interface Part {
  type: string;
  path: string;
}

/** The parts that one part refers to, by id. */
async function partsOf(zip: ZippedXml, path: string): Promise<Map<string | undefined, Part>> {
  const parts = new Map<string | undefined, Part>();
  const [folder, file] = [posix.dirname(path), posix.basename(path)];
  const list = posix.join(folder, '_rels', `${file}.rels`);
  if (zip.has(list))
    await zip.read(list, {
      open(name, attributes) {
        if (name !== 'Relationship' || parts.size > MAX_STYLES) return;
        const target = (attribute(attributes(), 'Target') ?? '').replaceAll('\\', '/');
        parts.set(attributes().Id, {
          type: posix.basename(attributes().Type ?? ''),
          path: target.startsWith('/') ? target.slice(1) : posix.join(folder, target),
        });
      },
    });
  return parts;
}

/** Gathers the runs of a string, without the hints to its pronunciation. */
class Runs {
  private text = '';
  /** The same without its struck-out words, which someone has corrected. */
  private standing = '';
  private isStruck = false;
  private isInText = false;
  private isInHint = false;

  meet(name: string, isOpening: boolean, attributes?: () => Record<string, string | undefined>): void {
    if (name === 'r') this.isStruck = false;
    else if (name === 'strike' && attributes) this.isStruck = isTrue(attributes().val ?? '1');
    if (name === 't') this.isInText = isOpening;
    else if (name === 'rPh') this.isInHint = isOpening;
  }

  add(text: string): void {
    if (!this.isInText || this.isInHint) return;
    this.text += text;
    if (!this.isStruck) this.standing += text;
  }

  take(): string {
    const text = this.standing.trim() ? this.standing : this.text;
    this.text = this.standing = '';
    return unescaped(text);
  }
}

function unescaped(text: string): string {
  return detached(
    text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16))),
  );
}

async function readStrings(
  zip: ZippedXml,
  path: string | undefined,
  allowance: Allowance,
): Promise<string[]> {
  const [strings, runs] = [[] as string[], new Runs()];
  if (path)
    await zip.read(path, {
      open: (name, attributes) => runs.meet(name, true, attributes),
      text: (text) => runs.add(text),
      close(name) {
        runs.meet(name, false);
        if (name !== 'si') return;
        allowance.spend(1);
        strings.push(runs.take());
      },
    });
  return strings;
}

async function readStyles(
  zip: ZippedXml,
  path: string | undefined,
  is1904: boolean,
): Promise<Book['styleOf']> {
  const patterns = new Map<string | undefined, string | undefined>();
  const [given, struckFonts] = [[] as Attributes[], new Set<number>()];
  let [within, font] = ['', -1];
  if (path)
    await zip.read(path, {
      open(name, attributes) {
        if (given.length + patterns.size > MAX_STYLES) throw new Error('too many styles');
        if (name === 'numFmts' || name === 'cellXfs' || name === 'fonts') within = name;
        else if (within === 'numFmts')
          patterns.set(attributes().numFmtId, attribute(attributes(), 'formatCode'));
        else if (within === 'cellXfs' && name === 'xf') given.push(attributes());
        else if (within === 'fonts' && name === 'font') font++;
        else if (within === 'fonts' && name === 'strike' && isTrue(attributes().val ?? '1'))
          struckFonts.add(font);
      },
      close: (name) => void (name === within && (within = '')),
    });
  const styles: Style[] = [];
  return (index) => {
    if (!given[index]) return { format: GENERAL };
    const { numFmtId = '0', fontId } = given[index];
    if (styles[index]) return styles[index];
    const pattern = patterns.get(numFmtId) ?? getFormatFromId(Number(numFmtId));
    const isPlain = /^(general|@|)$/i.test(pattern) || pattern.length > LONGEST_FORMAT;
    return (styles[index] = {
      format: isPlain ? GENERAL : cellFormat(pattern, is1904),
      isStruck: struckFonts.has(Number(fontId)),
    });
  };
}

function columnOf(reference: string): number {
  let at = 0;
  for (const letter of /^[A-Z]{1,3}/i.exec(reference)![0].toUpperCase())
    at = at * 26 + letter.charCodeAt(0) - 64;
  return at - 1;
}

class SheetReader implements XmlReader {
  private row: SheetRow = { row: 0, cells: [] };
  private at = -1;
  private cell: Attributes = {};
  private value?: string;
  private formula?: string;
  private within = '';
  private struckCells = 0;
  private isInOrder = true;
  private readonly runs = new Runs();

  constructor(
    private readonly sheet: Sheet,
    private readonly book: Book,
  ) {}

  open(name: string, attributes: () => Attributes): void {
    this.within = name;
    if (name === 'c') {
      this.cell = attributes();
      this.at = this.cell.r ? columnOf(this.cell.r) : this.at + 1;
      this.value = this.formula = undefined;
    } else if (name === 'v') this.value = '';
    else if (name === 'f') this.formula = '';
    else if (name === 'row') this.openRow(attributes());
    else if (name === 'col') this.hideColumns(attributes());
    else if (name === 'mergeCell') this.merge(attributes().ref ?? '');
    else this.runs.meet(name, true, attributes);
  }

  text(text: string): void {
    if (this.within === 'v') this.value += text;
    else if (this.within === 'f') this.formula += text;
    else this.runs.add(text);
  }

  close(name: string): void {
    this.within = '';
    if (name === 'c') {
      const { format, isStruck } = this.book.styleOf(Number(this.cell.s ?? 0));
      const text = this.cellText(format);
      if (text && isStruck) this.struckCells++;
      setCell(this.sheet, this.row, this.at, text);
    } else if (name === 'row') {
      if (this.struckCells > 1) this.row.mark ??= 'struck';
      this.book.allowance.keep(this.sheet, this.row);
    } else if (name === 'sheetData' && !this.isInOrder) this.sheet.rows.sort((a, b) => a.row - b.row);
    else this.runs.meet(name, false);
  }

  private openRow({ r, hidden, ht }: Attributes): void {
    const row = Number(r) || this.row.row + 1;
    this.isInOrder &&= row > this.row.row;
    this.row = { row, cells: [], mark: isTrue(hidden) || Number(ht ?? 1) === 0 ? 'hidden' : undefined };
    [this.at, this.struckCells] = [-1, 0];
  }

  private hideColumns({ min, max, hidden, width }: Attributes): void {
    if (!isTrue(hidden) && Number(width ?? 1) !== 0) return;
    for (let at = Math.max(1, Number(min)); at <= Math.min(Number(max), MAX_COLUMNS); at++)
      this.sheet.hiddenColumns.add(at - 1);
  }

  private merge(range: string): void {
    const [, top, bottom] = /^[A-Z]+(\d+):[A-Z]+(\d+)$/i.exec(range) ?? [];
    if (top)
      fillMerged(
        this.sheet,
        { at: columnOf(range), top: Number(top), bottom: Number(bottom) },
        this.book.allowance,
      );
  }

  private cellText(format: CellFormat): string {
    const [{ value, formula }, type, inline] = [this, this.cell.t, this.runs.take()];
    if (inline) return format.text(inline);
    const hasNoResult = value === undefined || (!value && type !== 'str');
    if (formula !== undefined && (hasNoResult || (this.book.isStale && (value === '0' || !value))))
      return detached(uncalculated(formula));
    if (type === 'e') return value?.startsWith('#') ? detached(value) : '#VALUE!';
    if (!value?.trim()) return '';
    if (type === 's') {
      const text = this.book.strings[Number(value)];
      if (text === undefined) throw new Error('a string is missing');
      return text && format.text(text);
    }
    if (type === 'b') return isTrue(value) ? 'TRUE' : 'FALSE';
    if (type === 'd') return detached(isoCell(value));
    const isText = type === 'str' || type === 'inlineStr' || !Number.isFinite(Number(value));
    return isText ? format.text(unescaped(value)) : format.number(Number(value));
  }
}

/** Undefined if the zip holds some other kind of document. */
export async function readXlsx(zip: ZippedXml, allowance: Allowance): Promise<Workbook | undefined> {
  const pathIn = (parts: Map<unknown, Part>, wanted: string): string | undefined =>
    [...parts.values()].find(({ type, path }) => type === wanted && zip.has(path))?.path;
  const path = pathIn(await partsOf(zip, ''), 'officeDocument') ?? 'xl/workbook.xml';
  if (!zip.has(path) || !/\.xml$/i.test(path)) return undefined;
  const listed: Attributes[] = [];
  let [is1904, isStale] = [false, false];
  await zip.read(path, {
    open(name, attributes) {
      if (name === 'sheet' && listed.push(attributes()) > MAX_SHEETS) throw new Error('too many sheets');
      if (name === 'workbookPr') is1904 ||= isTrue(attributes().date1904);
      if (name === 'calcPr') isStale = isTrue(attributes().fullCalcOnLoad);
    },
  });
  if (!listed.length) return undefined;

  const parts = await partsOf(zip, path);
  const usual = (file: string): string | undefined => (zip.has(`xl/${file}`) ? `xl/${file}` : undefined);
  const book = {
    strings: await readStrings(zip, pathIn(parts, 'sharedStrings') ?? usual('sharedStrings.xml'), allowance),
    styleOf: await readStyles(zip, pathIn(parts, 'styles') ?? usual('styles.xml'), is1904),
    isStale,
    allowance,
  };
  const sheets: Sheet[] = [];
  for (const entry of listed) {
    const id = attribute(entry, 'id');
    // Charts, dialogs and macros are sheets too, and hold no rows.
    if (!id || /(chart|dialog|macro)sheet$/i.test(parts.get(id)!.type)) continue;
    const name = unescaped(attribute(entry, 'name') ?? `Sheet${sheets.length + 1}`);
    const sheet = newSheet(name, /hidden/i.test(entry.state ?? ''));
    await zip.read(parts.get(id)!.path, new SheetReader(sheet, book));
    sheets.push(sheet);
  }
  return { sheets, is1904 };
}
