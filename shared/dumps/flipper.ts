import { chunks, fromWire, toHex } from '../bytes';
import type { ApplicationImage, FileImage, FileSettings, KeysImage } from '../card/image';
import { FREE, readersOf } from '../card/rights';
import { FILE_TYPES, parseKeySettings } from '../card/settings-codec';
import { isClassicChip, sectorOf } from '../classic/geometry';
import { UNREAD_BLOCK, type ClassicImage } from '../classic/image';
import { classicFrom } from './classic';
import { BadDump, chipOf, contentOf, parseHex, type Dump } from './dump';

export function isFlipper(text: string): boolean {
  return /^[ \t]*Filetype[ \t]*:[ \t]*Flipper/im.test(text.slice(0, 4096));
}

/** `Key: value` lines. Keys that we do not know are ignored, since firmware adds them. */
class Lines {
  private readonly values = new Map<string, string>();

  constructor(text: string) {
    for (const line of text.split(/[\r\n]+/)) {
      const colon = line.indexOf(':');
      if (colon < 0) continue;
      const key = line.slice(0, colon).trim().replace(/\s+/g, ' ').toLowerCase();
      if (key === 'filetype' && this.values.has(key))
        throw new BadDump('holds more than one Flipper file, joined end to end');
      this.values.set(key, line.slice(colon + 1).trim());
    }
  }

  text(key: string): string | undefined {
    return this.values.get(key.toLowerCase());
  }

  bytes(key: string): Uint8Array | undefined {
    const text = this.text(key);
    return text === undefined ? undefined : parseHex(text, `“${key}”`);
  }

  number(key: string): number | undefined {
    const text = this.text(key);
    if (text !== undefined && !/^-?\d{1,10}$/.test(text))
      throw new BadDump(`is damaged: “${key}” is not a number`);
    return text === undefined ? undefined : Number(text);
  }

  flag(key: string): boolean {
    return this.text(key)?.toLowerCase() === 'true';
  }
}

function keysOf(lines: Lines, prefix: string): KeysImage | undefined {
  const [changer, count, flags = 0] = ['Change Key ID', 'Max Keys', 'Flags'].map(
    (key) => lines.bytes(`${prefix} ${key}`)?.[0],
  );
  // A count of 0 is what some firmware saves when the card would not give its settings.
  if (changer === undefined || !count) return undefined;
  const bits = ['Config Changeable', 'Free Create Delete', 'Free Directory List', 'Key Changeable'];
  const settings = bits.reduce(
    (byte, bit) => (byte << 1) | Number(lines.flag(`${prefix} ${bit}`)),
    changer & 0x0f,
  );
  const keys = parseKeySettings(settings, (count & 0xcf) | (flags > 0x0f ? flags & 0xf0 : flags << 4));
  return {
    ...keys,
    versions: Array.from(
      { length: keys.count },
      (_, n) => lines.bytes(`${prefix} Key ${n} Version`)?.[0] ?? null,
    ),
  };
}

function settingsOf(lines: Lines, prefix: string): FileSettings | undefined {
  const [code, comms] = ['Type', 'Communication Settings'].map((key) => lines.bytes(`${prefix} ${key}`)?.[0]);
  const rights = lines.bytes(`${prefix} Access Rights`)?.subarray(0, 2);
  if (code === undefined || comms === undefined || rights?.length !== 2) return undefined;
  const access = { comms, rights: fromWire(rights) };
  const type = FILE_TYPES[code];
  if (!type) return { type: 'unknown', ...access, code };
  if (type === 'value') {
    // Flipper writes these signed numbers as unsigned.
    const [upper = 0, lower = 0, limitedCredit = 0] = ['Hi Limit', 'Lo Limit', 'Limited Credit Value'].map(
      (key) => (lines.number(`${prefix} ${key}`) ?? 0) | 0,
    );
    return {
      type,
      ...access,
      lower,
      upper,
      limitedCredit,
      limitedCreditEnabled: lines.flag(`${prefix} Limited Credit Enabled`),
    };
  }
  const [size, maxRecords, records] = ['Size', 'Max', 'Cur'].map((key) => lines.number(`${prefix} ${key}`));
  if (size === undefined) return undefined;
  if (type === 'standard' || type === 'backup') return { type, ...access, size };
  return maxRecords === undefined || records === undefined
    ? undefined
    : { type, ...access, recordSize: size, maxRecords, records };
}

function applicationOf(lines: Lines, wireAid: Uint8Array): ApplicationImage {
  const prefix = `Application ${toHex(wireAid).toLowerCase()}`;
  const ids = lines.bytes(`${prefix} File IDs`);
  const files = [...new Set(ids)].map((id): FileImage => {
    const settings = settingsOf(lines, `${prefix} File ${id}`);
    const data = lines.bytes(`${prefix} File ${id}`) ?? new Uint8Array();
    // Flipper has no keys, so zeros for a file that takes one are only filler.
    const isFiller =
      settings && settings.type !== 'value' && !readersOf(settings).includes(FREE) && !data.some(Boolean);
    return { id, settings, content: contentOf(settings, isFiller ? undefined : toHex(data)) };
  });
  return {
    aid: fromWire(wireAid),
    keys: keysOf(lines, prefix),
    listing: ids ? 'complete' : 'partial',
    files,
  };
}

/** Data format 1 fills in every block, and says only in its maps which sectors it had a key for. */
function wasClosed(lines: Lines, sector: number): boolean {
  const maps = ['Key A map', 'Key B map'].map((key) => lines.text(key)?.replace(/\s/g, '') ?? '');
  return maps.every((map) => /^[0-9A-F]{16}$/i.test(map) && !((BigInt(`0x${map}`) >> BigInt(sector)) & 1n));
}

function classicOf(lines: Lines, uid: Uint8Array): ClassicImage {
  const chip = `classic-${lines.text('Mifare Classic type')?.toLowerCase()}`;
  const atqa = lines.bytes('ATQA') ?? new Uint8Array();
  const blocks = Array.from({ length: 256 }, (_, block) => {
    const text = lines.text(`Block ${block}`);
    return [block, text && wasClosed(lines, sectorOf(block)) ? UNREAD_BLOCK : text];
  });
  return classicFrom(
    blocks.filter((entry): entry is [number, string] => entry[1] !== undefined),
    {
      chip: isClassicChip(chip) ? chip : undefined,
      uid: toHex(uid),
      atqa: toHex((lines.number('Version') ?? 0) < 3 ? atqa.reverse() : atqa) || undefined,
      sak: toHex(lines.bytes('SAK') ?? []) || undefined,
    },
  );
}

export function parseFlipper(text: string): Dump {
  const lines = new Lines(text);
  const [fileType = '', device] = [lines.text('Filetype'), lines.text('Device type')];
  if (!/^Flipper NFC device$/i.test(fileType))
    throw new BadDump(`is a “${fileType.slice(0, 60)}” file, not a card dump`);
  const uid = lines.bytes('UID');
  if (!device || !uid) throw new BadDump('is cut short: it has no device type or no UID');
  if (/^Mifare Classic$/i.test(device))
    return { format: 'Flipper', cards: [classicOf(lines, uid)], skipped: [] };
  if (!/^Mifare DESFire$/i.test(device))
    return { format: 'Flipper', cards: [], skipped: [device.slice(0, 60)] };

  const aids = lines.bytes('Application IDs');
  const count = lines.number('Application Count');
  if (aids && (aids.length % 3 || aids.length > 3 * 256))
    throw new BadDump(`is damaged: “Application IDs” has ${aids.length} bytes`);
  const listed = chunks(aids ?? new Uint8Array(), 3);
  const card = {
    ...chipOf(uid, lines.bytes('PICC Version')),
    freeMemory: lines.number('PICC Free Memory'),
    keys: keysOf(lines, 'PICC'),
    listing:
      listed.length === (count ?? (aids && listed.length)) ? ('complete' as const) : ('partial' as const),
    applications: listed.map((aid) => applicationOf(lines, aid)),
  };
  return { format: 'Flipper', cards: [card], skipped: [] };
}
