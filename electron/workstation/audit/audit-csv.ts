import { ACTIONS, type AuditEntry } from '../../../shared/ipc/audit/types';
import { toCsv } from '../../storage/csv';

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
