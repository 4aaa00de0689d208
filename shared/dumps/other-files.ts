// Files that people take for dumps. Each description completes a sentence that begins with the file's name.
import { toHex } from '../bytes';
import { counted } from '../words';
import { hasTrailers } from './classic';

export const OPENS =
  'Cardwright opens its own card images, dumps from Flipper, Metrodroid, FareBot, Proxmark3 and MifareClassicTool, and raw Classic dumps';
export const NOT_A_DUMP = `is not a card dump. ${OPENS}`;

const FILE_OR_CARD = 'Open the file that the tool saved, or place the card on the reader';

const TEXTS: [RegExp, string][] = [
  [
    /pm3 ?-->|proxmark3>|^\s*\[[=+#!?-]{1,2}\] /m,
    'is a Proxmark3 console log, not a card dump. For a Classic, open the .bin or .json file that “hf mf dump” saved. Proxmark3 saves no dump of a DESFire: place the card on the reader',
  ],
  [
    /^\s*Cardwright trace:/,
    'is a Cardwright trace, which leaves out what the card holds. Ask for a saved card image',
  ],
  [
    /TagInfo|<scan[\s>]/,
    `is a report from NXP TagInfo, which is not a dump that Cardwright can read. Scan the card with Metrodroid, or place it on the reader`,
  ],
  [
    /^\s*(NFC (reader|device): |nfc-\w+ uses libnfc|>: nfc|\d+ \[[EWIDT]\]\[|(=>|<=|>>|<<|[<>]) ?([0-9A-F]{2} ?){2,}\s*$)/im,
    `is a console log, not a card dump. ${FILE_OR_CARD}`,
  ],
  [/^\s*\{\\rtf/, 'is a word processor’s document (RTF), not a card dump. Save it as plain text'],
  [
    /^\s*<(!doctype html|html)/i,
    'is a web page, not a card dump. Download the file itself, not the page that shows it',
  ],
  [/^\s*(#.*[\r\n]+)*[0-9A-F]{12}[ \t]*([\r\n]|$)/i, 'is a list of Classic keys, not a card dump'],
  [
    /^\s*([0-9A-F]{8}[ \t]*[\r\n]+){4}/i,
    'has pages of four bytes, so it is a dump of an Ultralight or an NTAG. Only a DESFire or a Classic can be shown',
  ],
  [/^\s*0{4,8}:?[ \t]+[0-9A-F]{2}/i, `is a hex listing of a file, not the file itself. ${FILE_OR_CARD}`],
];

export function describeText(opening: string): string | undefined {
  // A dump may have any of these words in a label or a comment.
  if (/^\s*(\[\s*)?\{\s*["'\w]+\s*:|<cards?[\s>]/.test(opening)) return undefined;
  return TEXTS.find(([pattern]) => pattern.test(opening))?.[1];
}

export function describeJson(json: Record<string, unknown>): string | undefined {
  const [, kind] = /^cardwright-([a-z-]{1,40})$/.exec(String(json.format)) ?? [];
  if (kind) return `is a Cardwright ${kind.replaceAll('-', ' ')} file, not a card dump`;
  if ('surname' in json || 'forename' in json) return 'is a cardholder file, not a card dump';
  return 'Created' in json && 'FileType' in json
    ? 'is a Proxmark3 file with no blocks in it, such as a list of keys or a trace, not a card dump'
    : undefined;
}

const OPENINGS: [RegExp, string][] = [
  [
    /^(1F8B08|377ABCAF|52617221|FD377A58|425A68..3141)/,
    'is a compressed archive. Unpack it, and open the dump inside',
  ],
  [/^504B0304/, 'is a zip inside a zip. Unpack the outer one first'],
  [/^25504446/, `is a PDF, not a card dump. ${FILE_OR_CARD}`],
  [/^(89504E47|FFD8FF|47494638|.{8}66747970)/, `is a picture, not a card dump. ${FILE_OR_CARD}`],
  [/^D0CF11E0/, `is an Office document, not a card dump. ${FILE_OR_CARD}`],
  [/^53514C697465/, 'is a database, not a card dump. Export the card from the app that made it'],
];

/** Twelve bytes for each sector. */
const KEY_FILE_SIZES = [60, 192, 216, 384, 480];

/** For what is not a whole raw dump. Undefined if it may be text. */
export function describeBinary(bytes: Uint8Array, isBinary: boolean): string | undefined {
  const known = OPENINGS.find(([pattern]) => pattern.test(toHex(bytes.subarray(0, 8))));
  if (known) return known[1];
  if (bytes.length < 8192 && hasTrailers(bytes, isBinary && bytes.length < 128 ? 1 : 2))
    return `looks like a raw Classic dump, but has ${counted(bytes.length, 'byte')} where a whole one has 320, 1,024, 1,152, 2,048 or 4,096. It may have been cut short, or added to`;
  if (
    KEY_FILE_SIZES.includes(bytes.length) &&
    (isBinary || bytes.filter((byte) => byte > 0x7f).length > bytes.length / 4)
  )
    return 'has the size of a Proxmark3 list of keys, and is not a card dump. Open the file whose name ends in “dump”';
  if (isBinary && [320, 1024, 1152, 2048, 4096].includes(bytes.length))
    return 'has the size of a raw Classic dump, but no sector of it was read. Take the dump again, with the card’s keys';
  return undefined;
}
