// Workbooks written by hand, since a library writes only one of the many ways.
import { strToU8, zipSync } from 'fflate';

const escaped = (text) =>
  String(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');

export const zipOf = (files) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])), {
      level: 1,
    }),
  );

/** A cell is text, a number, or its own XML if that begins with <. A row is its cells, or `{ cells, attributes }`. */
function xlsxRow(row, at) {
  const { cells = row, attributes = '' } = row;
  const cellOf = (cell) =>
    typeof cell === 'number'
      ? `<c><v>${cell}</v></c>`
      : cell.startsWith('<')
        ? cell
        : `<c t="inlineStr"><is><t>${escaped(cell)}</t></is></c>`;
  return `<row r="${at + 1}" ${attributes}>${cells.map(cellOf).join('')}</row>`;
}

/** `sheets` are rows by name, or `{ rows, state, before, after }`. Style n has `formats[n - 1]`, and the last is struck through. */
export function xlsxOf(sheets, { formats = [], strings = [], settings = '', rewrite = (xml) => xml } = {}) {
  const all = Object.entries(sheets).map(([name, sheet]) => ({
    name,
    ...(sheet.rows ? sheet : { rows: sheet }),
  }));
  const each = (write) => all.map(write).join('');
  const files = {
    'xl/workbook.xml': `<workbook>${settings}<sheets>${each(({ name, state = 'visible' }, at) => `<sheet name="${escaped(name)}" state="${state}" r:id="s${at}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, at) => `<Relationship Id="s${at}" Type="x/worksheet" Target="/xl/w/${at}.xml"/>`)}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((string) => `<si>${string}</si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${formats.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${escaped(code)}"/>`).join('')}</numFmts>
      <fonts><font/><font><strike/></font></fonts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf/>${formats.map((code, at) => `<xf numFmtId="${typeof code === 'number' ? code : 164 + at}"/>`).join('')}<xf fontId="1"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      all.map(({ rows, before = '', after = '' }, at) => [
        `xl/w/${at}.xml`,
        `<worksheet>${before}<sheetData>${rows.map(xlsxRow).join('')}</sheetData>${after}</worksheet>`,
      ]),
    ),
  };
  return zipOf(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, rewrite(xml)])));
}

/** As `xlsxOf`, with `style: 'gone'` for a hidden sheet. */
export function odsOf(sheets) {
  const cellOf = (cell) =>
    cell.startsWith('<')
      ? cell
      : `<table:table-cell office:value-type="string"><text:p>${escaped(cell)}</text:p></table:table-cell>`;
  const rowOf = (row) =>
    `<table:table-row ${row.attributes ?? ''}>${(row.cells ?? row).map(cellOf).join('')}<table:table-cell table:number-columns-repeated="16000"/></table:table-row>`;
  const tables = Object.entries(sheets).map(
    ([name, sheet]) =>
      `<table:table table:name="${name}" table:style-name="${sheet.style ?? 'seen'}">${(sheet.rows ?? sheet).map(rowOf).join('')}${rowOf({ cells: [], attributes: 'table:number-rows-repeated="1048000"' })}</table:table>`,
  );
  return zipOf({
    mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
    'content.xml': `<office:document-content><office:automatic-styles><style:style style:name="gone"><style:table-properties table:display="false"/></style:style></office:automatic-styles>
      <office:body><office:spreadsheet>${tables.join('')}</office:spreadsheet></office:body></office:document-content>`,
  });
}
