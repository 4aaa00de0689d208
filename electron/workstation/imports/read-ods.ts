import { MAX_COLUMNS } from '../../../shared/ipc/imports/types';
import { isoCell, plainNumber, uncalculated } from './cell-formats';
import {
  fillMerged,
  newSheet,
  setCell,
  type Allowance,
  type Merge,
  type Sheet,
  type SheetRow,
  type Workbook,
} from './sheet';
import { attribute, detached, type Attributes, type XmlReader, type ZippedXml } from './zipped-xml';

/** These have text and tables of their own, which are no part of the sheet. */
const ASIDES = new Set(['annotation', 'frame', 'custom-shape', 'shapes', 'tracked-changes', 'dde-links']);
const CELLS = new Set(['table-cell', 'covered-table-cell']);

const countOf = (attributes: Attributes, name: string): number =>
  Math.max(1, Math.floor(Number(attribute(attributes, name))) || 1);
const isHidden = (attributes: Attributes): boolean =>
  (attribute(attributes, 'visibility') ?? 'visible') !== 'visible';

/** `shown` is the cell as its format shows it, which the file keeps beside the value. */
function cellText(cell: Attributes, shown: string): string {
  const type = attribute(cell, 'value-type');
  if (type === 'date') return isoCell(attribute(cell, 'date-value') ?? shown);
  if (type === 'boolean') return attribute(cell, 'boolean-value')?.toUpperCase() ?? shown;
  if (type === 'time') return shown.includes(':') ? shown : '0:00';
  const value = type === 'string' ? NaN : Number(attribute(cell, 'value'));
  if (Number.isFinite(value)) {
    const isOnlyLooks = type === 'currency' || /^(?!0\d)-?[\d,.]*(E[+-]?\d+)?$|^#+$/.test(shown);
    return isOnlyLooks || Math.abs(value) >= 1e15 ? plainNumber(value) : shown;
  }
  const [text, formula] = [shown || attribute(cell, 'string-value'), attribute(cell, 'formula')];
  return text ?? (formula && !type ? uncalculated(formula) : '');
}

class ContentReader implements XmlReader {
  readonly sheets: Sheet[] = [];
  isSpreadsheet = false;
  private readonly hiddenStyles = new Set<string | undefined>();
  private style?: string;
  private sheet = newSheet();
  private merges: Merge[] = [];
  private row: SheetRow = { row: 1, cells: [] };
  private repeats = 1;
  private at = 0;
  private cell: Attributes = {};
  private paragraphs: string[] = [];
  private isInParagraph = false;
  private asideDepth = 0;

  constructor(private readonly allowance: Allowance) {}

  open(name: string, attributes: () => Attributes): void {
    if (this.asideDepth || ASIDES.has(name)) this.asideDepth++;
    else if (CELLS.has(name)) [this.cell, this.paragraphs] = [attributes(), []];
    else if (name === 'p') this.isInParagraph = this.paragraphs.push('') > 0;
    else if (name === 's' || name === 'tab' || name === 'line-break') this.text(' ');
    else if (name === 'table-row') {
      this.row.mark = isHidden(attributes()) ? 'hidden' : undefined;
      [this.repeats, this.at] = [countOf(attributes(), 'number-rows-repeated'), 0];
    } else if (name === 'table-column') {
      const end = this.at + countOf(attributes(), 'number-columns-repeated');
      if (isHidden(attributes()))
        for (let at = this.at; at < Math.min(end, MAX_COLUMNS); at++) this.sheet.hiddenColumns.add(at);
      this.at = end;
    } else if (name === 'table') this.openSheet(attributes());
    else if (name === 'spreadsheet') this.isSpreadsheet = true;
    else if (name === 'style') this.style = attribute(attributes(), 'name');
    else if (name === 'table-properties' && attribute(attributes(), 'display') === 'false')
      this.hiddenStyles.add(this.style);
  }

  text(text: string): void {
    if (this.isInParagraph && !this.asideDepth) this.paragraphs[this.paragraphs.length - 1] += text;
  }

  close(name: string): void {
    if (this.asideDepth) this.asideDepth--;
    else if (name === 'p') this.isInParagraph = false;
    else if (CELLS.has(name)) this.closeCell(name === 'table-cell');
    else if (name === 'table-row') {
      const { row, cells } = this.row;
      for (let again = 0; cells.length && again < this.repeats; again++)
        this.allowance.keep(this.sheet, { ...this.row, row: row + again });
      this.row = { row: row + this.repeats, cells: [] };
    } else if (name === 'table') {
      for (const merge of this.merges) fillMerged(this.sheet, merge, this.allowance);
      if (this.sheet.rows.length) this.sheets.push(this.sheet);
    }
  }

  private openSheet(attributes: Attributes): void {
    this.sheet = newSheet(
      attribute(attributes, 'name') ?? `Sheet${this.sheets.length + 1}`,
      this.hiddenStyles.has(attribute(attributes, 'style-name')),
    );
    [this.row, this.at, this.merges] = [{ row: 1, cells: [] }, 0, []];
  }

  private closeCell(isInView: boolean): void {
    const { cell, paragraphs, row, at } = this;
    this.at += countOf(cell, 'number-columns-repeated');
    // An empty paragraph is a formula's result too.
    const text = isInView && detached(cellText(cell, paragraphs.length ? paragraphs.join('\n') || ' ' : ''));
    if (!text) return;
    // One past the limit is enough to have the rest named as strays.
    for (let next = at; next < Math.min(this.at, Math.max(at, MAX_COLUMNS) + 1); next++)
      setCell(this.sheet, row, next, text);
    const height = countOf(cell, 'number-rows-spanned');
    if (height > 1) this.merges.push({ at, top: row.row, bottom: row.row + height - 1 });
  }
}

/** Undefined if it is some other kind of OpenDocument file. */
export async function readOds(zip: ZippedXml, allowance: Allowance): Promise<Workbook | undefined> {
  const content = new ContentReader(allowance);
  await zip.read('content.xml', content);
  return content.isSpreadsheet ? { sheets: content.sheets } : undefined;
}

export async function odsHasPassword(zip: ZippedXml): Promise<boolean> {
  let isEncrypted = false;
  if (zip.has('META-INF/manifest.xml'))
    await zip.read('META-INF/manifest.xml', { open: (name) => (isEncrypted ||= name === 'encryption-data') });
  return isEncrypted;
}
