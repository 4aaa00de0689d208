import type { AUDIT_CHANNELS } from '../../../shared/ipc/audit/channels';
import { AUDIT_PAGE, type AuditEntry } from '../../../shared/ipc/audit/types';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { Register } from '../../register/register';
import { writeWhole } from '../../storage/text-file';
import type { Context } from '../parts';
import { auditCsv } from './audit-csv';
import { exporting } from './exporting';

export function auditHandlers(context: Context): HandlersOf<typeof AUDIT_CHANNELS> {
  const { session } = context;
  const register = (): Register => session.desk.register;
  return {
    'audit.list': ({ filter, before }) => register().audit.list(filter, AUDIT_PAGE, before),
    'audit.verify': () => register().audit.verify(),
    'audit.export': (filter) =>
      exporting(context, 'audit-log.csv', { detail: 'audit log' }, async (path) => {
        const entries: AuditEntry[] = [];
        for await (const entry of register().audit.all(filter)) entries.push(entry);
        writeWhole(path, auditCsv(entries));
      }),
  };
}
