import type { AUDIT_CHANNELS } from '../../../shared/ipc/audit/channels';
import { AUDIT_PAGE } from '../../../shared/ipc/audit/types';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { Register } from '../../register/register';
import type { Parts } from '../parts';
import { saveAuditCsv } from './audit-csv';
import { exporting } from './exporting';

export function auditHandlers(parts: Parts): HandlersOf<typeof AUDIT_CHANNELS> {
  const { session, longWork } = parts;
  const register = (): Register => session.issuer.register;
  return {
    'audit.list': ({ filter, before }) => register().audit.list(filter, AUDIT_PAGE, before),
    'audit.verify': () => longWork.run('Checking the log', (report) => register().audit.verify(report)),
    'audit.export': (filter) =>
      exporting(parts, 'audit-log.csv', { detail: 'audit log' }, (path) =>
        longWork.run('Exporting the log', (report) => saveAuditCsv(register().audit, filter, path, report)),
      ),
  };
}
