import { stringify } from 'csv-stringify/sync';
import { ACTIONS, REASONS, type AuditEntry, type HotlistEntry } from '../../shared/ipc/records';
import { inGroupsOfFour } from '../../shared/words';

/** With a mark, so that Excel reads it as UTF-8, and with nothing that a spreadsheet would run. */
export function toCsv(rows: (string | number)[][]): string {
  return stringify(rows, { bom: true, record_delimiter: 'windows', escape_formulas: true });
}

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

export function auditCsv(entries: AuditEntry[]): string {
  return toCsv([
    ['Entry', 'Time', 'Desk', 'Operator', 'Action', 'Detail', 'Cardholder id', 'Card id', 'Hash'],
    ...entries.map(({ seq, at, desk, operator, action, detail, holderId = '', cardId = '', hash }) => [
      seq,
      at,
      desk,
      operator,
      ACTIONS[action],
      detail,
      holderId,
      cardId,
      hash,
    ]),
  ]);
}
