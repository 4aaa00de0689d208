import { REASONS, type HotlistEntry } from '../../../shared/ipc/cards/types';
import { inGroupsOfFour } from '../../../shared/words';
import { toCsv } from '../../storage/csv';

/** Spaces keep a spreadsheet from rounding a number, or from taking an E in a UID for a power of ten. */
export function hotlistCsv(entries: HotlistEntry[]): string {
  return toCsv([
    ['Card number', 'UID', 'Expiry', 'Cancelled', 'Reason'],
    ...entries.map(({ cardNumber, uid = '', expiry, cancelledAt, reason }) => [
      inGroupsOfFour(cardNumber),
      inGroupsOfFour(uid),
      expiry,
      cancelledAt,
      REASONS[reason],
    ]),
  ]);
}
