import type { AUDIT_CHANNELS } from '../../../shared/ipc/audit/channels';
import { AUDIT_PAGE, type AuditEntry } from '../../../shared/ipc/audit/types';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { Register } from '../../register/register';
import { writeWhole } from '../../storage/text-file';
import type { Parts } from '../parts';
import { auditCsv } from './audit-csv';
import { exporting } from './exporting';

export function auditHandlers(parts: Parts): HandlersOf<typeof AUDIT_CHANNELS> {
  const { session } = parts;
  const register = (): Register => session.issuer.register;
  return {
    'audit.list': ({ filter, before }) => register().audit.list(filter, AUDIT_PAGE, before),
    'audit.verify': () => register().audit.verify(),
    'audit.export': (filter) =>
      exporting(parts, 'audit-log.csv', { detail: 'audit log' }, async (path) => {
        const entries: AuditEntry[] = [];
        for await (const entry of register().audit.all(filter)) entries.push(entry);
        writeWhole(path, auditCsv(entries));
      }),
  };
}
