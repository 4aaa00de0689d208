import { HOTLIST_REASONS, type HotlistEntry, type HotlistFormat } from '../../../shared/ipc/cards/types';
import { inGroupsOfFour } from '../../../shared/words';
import { hotlist } from '../../register/hotlist';
import type { Register } from '../../register/register';
import { toCsv } from '../../storage/csv';

const ROWS_AT_A_TIME = 1000;

const lines = (values: (string | undefined)[]): string =>
  values.map((value) => (value ? `${value}\r\n` : '')).join('');

const WRITERS: Record<
  HotlistFormat | 'json',
  [opening: string, rows: (entries: HotlistEntry[], isFirst: boolean) => string, closing?: string]
> = {
  numbers: ['', (entries) => lines(entries.map(({ cardNumber }) => cardNumber))],
  uids: ['', (entries) => lines(entries.map(({ uid }) => uid))],
  // With no reason, which can say something about the person.
  csv: [
    'cardNumber,uid,expiry\r\n',
    (entries) =>
      toCsv(
        entries.map(({ cardNumber, uid = '', expiry }) => [cardNumber, uid, expiry]),
        false,
      ),
  ],
  // Spaces keep a spreadsheet from rounding a number, or from taking an E in a UID for a power of ten.
  spreadsheet: [
    toCsv([['Card number', 'UID', 'Expiry', 'Cancelled', 'Reason']]),
    (entries) =>
      toCsv(
        entries.map(({ cardNumber, uid = '', expiry, cancelledAt, reason }) => [
          inGroupsOfFour(cardNumber),
          inGroupsOfFour(uid),
          expiry,
          cancelledAt,
          HOTLIST_REASONS[reason],
        ]),
        false,
      ),
  ],
  json: [
    '{"cards": [',
    (entries, isFirst) =>
      entries.map((entry, at) => `${isFirst && !at ? '' : ','}\n${JSON.stringify(entry)}`).join(''),
    '\n]}\n',
  ],
};

/** Gives how many cards are on it. */
export async function writeHotlist(
  { db }: Register,
  format: keyof typeof WRITERS,
  append: (text: string) => Promise<unknown>,
): Promise<number> {
  const [opening, rows, closing = ''] = WRITERS[format];
  const waiting: HotlistEntry[] = [];
  let count = 0;
  const flush = (): Promise<unknown> => {
    const isFirst = !count;
    count += waiting.length;
    return append(rows(waiting.splice(0), isFirst));
  };
  await append(opening);
  for await (const entry of hotlist(db)) if (waiting.push(entry) === ROWS_AT_A_TIME) await flush();
  await flush();
  await append(closing);
  return count;
}
