import { fromLittleEndian, fromWire, hexNumber, toHex } from '../../shared/bytes';
import { commandName, Ins, type CommandName } from '../../shared/card/commands';
import { describeStatusWord } from '../../shared/card/status';
import { messageOf } from '../../shared/errors';
import type { TraceEntry } from '../../shared/ipc/inspect/types';
import { counted } from '../../shared/words';
import { intercept, type CardLink } from '../reader/card-link';

interface Description {
  /** How many bytes of the parameters may be shown. */
  clear: number;
  /** Whether the reply may be. */
  openReply?: boolean;
  words?(parameters: Uint8Array): string;
}

const u24 = (bytes: Uint8Array, at: number): number => fromLittleEndian(bytes, at, 3);
const key = (p: Uint8Array): string => `key ${p[0]! & 0x0f}`;
const file = (p: Uint8Array): string => `file ${hexNumber(p[0]!)}`;
const aid = (p: Uint8Array): string =>
  u24(p, 0) ? `application ${fromWire(p.subarray(0, 3))}` : 'card level';
const newFile = (p: Uint8Array): string => `${file(p)}, rights ${fromWire(p.subarray(2, 4))}`;
const range =
  (unit: string) =>
  (p: Uint8Array): string =>
    `${file(p)}, ${u24(p, 4) ? counted(u24(p, 4), unit) : 'all'} from ${u24(p, 1)}`;

const OPEN: Description = { clear: 0, openReply: true };
const ABOUT_KEY: Description = { clear: 1, words: key };
const ABOUT_FILE: Description = { clear: 1, words: file };
const DATA_FILE: Description = { clear: 7, words: (p) => `${newFile(p)}, ${counted(u24(p, 4), 'byte')}` };
const RECORD_FILE: Description = {
  clear: 10,
  words: (p) => `${newFile(p)}, ${u24(p, 7)} records of ${u24(p, 4)} bytes`,
};

/** What is not allowed here is left out, so a command added later is secret until someone says otherwise. */
const DESCRIPTIONS: Partial<Record<CommandName, Description>> = {
  Authenticate: ABOUT_KEY,
  AuthenticateISO: ABOUT_KEY,
  AuthenticateAES: ABOUT_KEY,
  ChangeKey: ABOUT_KEY,
  GetKeyVersion: { ...ABOUT_KEY, openReply: true },
  GetKeySettings: OPEN,
  GetVersion: OPEN,
  Read_Sig: { clear: 1, openReply: true },
  FreeMem: OPEN,
  GetApplicationIDs: OPEN,
  GetFileIDs: OPEN,
  SelectApplication: { clear: 3, words: aid },
  DeleteApplication: { clear: 3, words: aid },
  CreateApplication: {
    clear: 5,
    words: (p) => `${aid(p)}, settings ${hexNumber(p[3]!)}, ${counted(p[4]! & 0x0f, 'key')}`,
  },
  GetFileSettings: { ...ABOUT_FILE, openReply: true },
  ChangeFileSettings: ABOUT_FILE,
  CreateStdDataFile: DATA_FILE,
  CreateBackupDataFile: DATA_FILE,
  CreateLinearRecordFile: RECORD_FILE,
  CreateCyclicRecordFile: RECORD_FILE,
  CreateValueFile: { clear: 4, words: newFile },
  DeleteFile: ABOUT_FILE,
  ClearRecordFile: ABOUT_FILE,
  GetValue: ABOUT_FILE,
  Credit: ABOUT_FILE,
  Debit: ABOUT_FILE,
  LimitedCredit: ABOUT_FILE,
  ReadData: { clear: 7, words: range('byte') },
  WriteData: { clear: 7, words: range('byte') },
  WriteRecord: { clear: 7, words: range('byte') },
  ReadRecords: { clear: 7, words: range('record') },
};

/** PC/SC part 3, by instruction. */
const READER_COMMANDS: Record<number, Description & { name: string }> = {
  0xca: { ...OPEN, name: 'Get UID' },
  0x82: { clear: 0, name: 'Load key' },
  0x86: { clear: 5, name: 'Authenticate' },
  0xb0: { clear: 0, name: 'Read block' },
};

function redact(bytes: Uint8Array, shownFirst: number, shownLast: number): string {
  const hidden = bytes.length - shownFirst - shownLast;
  if (hidden <= 0) return toHex(bytes, ' ');
  return [
    toHex(bytes.subarray(0, shownFirst), ' '),
    `[${counted(hidden, 'byte')}]`,
    toHex(bytes.subarray(bytes.length - shownLast), ' '),
  ]
    .join(' ')
    .trim();
}

/** Adds each exchange to `entries`, already redacted: nothing secret is ever held. */
export function traced(link: CardLink, entries: TraceEntry[]): CardLink {
  let current: CommandName | undefined;
  return intercept(link, async (apdu, send) => {
    const [toReader, continues] = [apdu[0] === 0xff, apdu[1] === Ins.AdditionalFrame];
    if (!continues) current = commandName(apdu[1]!);
    const { clear, openReply, words }: Description = (toReader
      ? READER_COMMANDS[apdu[1]!]
      : current && DESCRIPTIONS[current]) ?? { clear: 0 };
    const started = performance.now();
    const record = (rest: Pick<TraceEntry, 'received' | 'statusWord' | 'outcome' | 'ok'>): number =>
      entries.push({
        command: (toReader ? READER_COMMANDS[apdu[1]!]?.name : current) ?? `Command ${hexNumber(apdu[1]!)}`,
        parameters: toReader
          ? 'answered by the reader'
          : continues
            ? 'next frame'
            : (words?.(apdu.subarray(5)) ?? ''),
        sent: redact(apdu, 5 + (continues ? 0 : clear), toReader ? 0 : 1),
        milliseconds: Math.round(performance.now() - started),
        ...rest,
      });
    try {
      const reply = await send(apdu);
      const word = ((reply.at(-2) ?? 0) << 8) | (reply.at(-1) ?? 0);
      const ok = [0x9000, 0x9100, 0x9190, 0x91af].includes(word);
      record({
        received: redact(reply, openReply ? reply.length : 0, 2),
        statusWord: hexNumber(word, 4),
        outcome: describeStatusWord(word),
        ok,
      });
      return reply;
    } catch (error) {
      record({ received: 'nothing', outcome: messageOf(error), ok: false });
      throw error;
    }
  });
}
