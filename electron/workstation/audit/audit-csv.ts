import { ACTIONS, type AuditEntry, type AuditFilter } from '../../../shared/ipc/audit/types';
import type { AuditLog } from '../../register/audit-log';
import { toCsv } from '../../storage/csv';
import { writeGradually } from '../../storage/text-file';
import type { Report } from '../app/long-work';

const HEADINGS = [
  'Entry',
  'Time',
  'Desk',
  'Operator',
  'Action',
  'Detail',
  'Cardholder id',
  'Card id',
  'Hash',
];
const ROWS_AT_A_TIME = 1000;

export function auditCsv(entries: AuditEntry[], isStart = true): string {
  const rows = entries.map(
    ({ seq, at, desk, operator, action, detail, holderId = '', cardId = '', hash }) => [
      seq,
      at,
      desk,
      operator,
      ACTIONS[action],
      detail,
      holderId,
      cardId,
      hash,
    ],
  );
  return toCsv(isStart ? [HEADINGS, ...rows] : rows, isStart);
}

export async function saveAuditCsv(
  log: AuditLog,
  filter: AuditFilter,
  path: string,
  report: Report,
): Promise<void> {
  const [newest] = await log.list({}, 1);
  await writeGradually(path, async (append) => {
    await append(auditCsv([]));
    const entries: AuditEntry[] = [];
    for await (const entry of log.all(filter)) {
      if (entries.push(entry) < ROWS_AT_A_TIME) continue;
      await append(auditCsv(entries.splice(0), false));
      report(entry.seq / newest!.seq);
    }
    await append(auditCsv(entries, false));
  });
}
