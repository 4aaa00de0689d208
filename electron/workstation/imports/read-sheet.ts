// Tells a file's kind by its content, and reads it or says what it is.
import { Failure } from '../../../shared/errors';
import { MAX_SHEET_BYTES } from '../../../shared/ipc/imports/types';
import {
  decodeStrictly,
  decodeText,
  doubtfulWordIn,
  looksBinary,
  requireSize,
} from '../../storage/text-file';
import type { Watcher } from './in-turns';
import { readDelimited } from './read-delimited';
import { odsHasPassword, readOds } from './read-ods';
import { readXlsx } from './read-xlsx';
import { Allowance, type Workbook } from './sheet';
import { ZippedXml } from './zipped-xml';

const SAVE_AS = 'Save it as xlsx or CSV.';
const REOPEN = 'Open it in a spreadsheet program, and save it as xlsx or CSV.';
const HAS_PASSWORD = 'has a password. Save a copy without one.';
const NOT_A_SHEET = 'not a spreadsheet. Put its table into one, and save that as xlsx or CSV.';

type Kinds = [sign: RegExp, what: string][];

/** By the first bytes, in hex. */
const BINARY_KINDS: Kinds = [
  [/^25504446/, 'is a PDF, not a spreadsheet. Ask for the list as xlsx or CSV.'],
  [/^(1f8b|377abcaf|52617221)/, 'is a compressed archive. Unpack it, and choose the spreadsheet inside.'],
  [/^(89504e47|ffd8ff|47494638)/, 'is a picture, not a spreadsheet. Ask for the list as xlsx or CSV.'],
  [/^000100005374616e64617264/, 'is an Access database, not a spreadsheet. Export its table as xlsx or CSV.'],
];
/** Many systems give these the name of an Excel file. */
const TEXT_KINDS: Kinds = [
  [
    /^\s*<[^]*office:spreadsheet|^\s*<[^]*opendocument\.spreadsheet/,
    `is a flat OpenDocument file. ${REOPEN}`,
  ],
  [/^\s*<[^]*(<(\w+:)?Workbook\b|Excel\.Sheet")/, `is an Excel 2003 XML file. ${REOPEN}`],
  [/^\s*(<[^]*)?<(html|table)\b|^MIME-Version:/i, `is a web page, whatever its name says. ${REOPEN}`],
  [/^\s*<\?xml/, `is XML, ${NOT_A_SHEET}`],
  [/^\{\\rtf/, `is a word processor’s document, ${NOT_A_SHEET}`],
  [/^\s*(\[\s*)?\{\s*"/, 'is JSON, not a spreadsheet. Ask for the list as xlsx or CSV.'],
  [/^ID;P.*\r?\n[A-Z];|^TABLE\r?\n0,1/, `is a SYLK or DIF file. ${REOPEN}`],
];
/** By the paths in it. */
const ZIP_KINDS: Kinds = [
  [/^xl\/workbook\.bin$/m, `is an Excel binary workbook (xlsb). ${SAVE_AS}`],
  [/\.iwa$|^index\.zip$/m, 'is an Apple Numbers file. In Numbers, export it to Excel or CSV.'],
  [/^word\//m, `is a Word document, ${NOT_A_SHEET}`],
  [/^ppt\//m, `is a presentation, ${NOT_A_SHEET}`],
  [/^content\.xml$/m, `is an OpenDocument file, but ${NOT_A_SHEET}`],
];

const kindOf = (kinds: Kinds, text: string): string | undefined =>
  kinds.find(([sign]) => sign.test(text))?.[1];

function oldOfficeKind(bytes: Buffer): string {
  const holds = (stream: string): boolean => bytes.includes(stream, 0, 'utf16le');
  if (holds('EncryptedPackage')) return HAS_PASSWORD;
  return holds('WordDocument')
    ? `is a Word document, ${NOT_A_SHEET}`
    : `is an old Excel file (xls). ${SAVE_AS}`;
}

async function readZipped(bytes: Uint8Array, name: string, watch?: Watcher): Promise<Workbook | string> {
  const damaged = 'is damaged, or was not copied whole. Get it again, or save it again as xlsx or CSV.';
  try {
    const zip = await ZippedXml.open(bytes, name, watch);
    if (zip.hasPassword || (await odsHasPassword(zip))) return HAS_PASSWORD;
    const workbook = await (zip.has('content.xml') ? readOds : readXlsx)(zip, new Allowance(name));
    const paths = zip.paths.join('\n');
    return (
      workbook ??
      kindOf(ZIP_KINDS, paths) ??
      (/^xl\//m.test(paths) ? damaged : 'is a zip archive. Unpack it, and choose the spreadsheet inside.')
    );
  } catch (error) {
    if (error instanceof Failure) throw error;
    return damaged;
  }
}

/** Or else what the file is, to follow its name. */
async function readAnyKind(bytes: Buffer, name: string, watch?: Watcher): Promise<Workbook | string> {
  const magic = bytes.toString('hex', 0, 12);
  if (magic.startsWith('d0cf11e0')) return oldOfficeKind(bytes);
  if (magic.startsWith('504b0304')) return readZipped(bytes, name, watch);
  const other = kindOf(BINARY_KINDS, magic) ?? kindOf(TEXT_KINDS, decodeText(bytes.subarray(0, 4000)));
  if (other) return other;
  if (looksBinary(bytes)) return `is not a spreadsheet. ${SAVE_AS}`;
  const sheet = await readDelimited(decodeStrictly(bytes, name), name, new Allowance(name), watch);
  return { sheets: [sheet], doubtfulWord: doubtfulWordIn(bytes) };
}

export async function readWorkbook(bytes: Uint8Array, name: string, watch?: Watcher): Promise<Workbook> {
  requireSize(bytes.length, MAX_SHEET_BYTES, name);
  const read = await readAnyKind(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), name, watch);
  if (typeof read === 'string') throw new Failure('bad-input', `${name} ${read}`);
  return read;
}
