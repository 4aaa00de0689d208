import * as z from 'zod';
import { channel } from '../channel';
import { id, none, object, reply, savedPath } from '../payloads';
import { ACTIONS, type Action, type AuditEntry, type AuditVerdict } from './types';

const isoDate = z.iso.date().optional();
const auditFilter = object({
  action: z.enum(Object.keys(ACTIONS) as Action[]).optional(),
  operator: id.optional(),
  desk: id.optional(),
  from: isoDate,
  to: isoDate,
});

export const AUDIT_CHANNELS = {
  'audit.list': channel(
    'supervisor',
    object({ filter: auditFilter, before: z.int().optional() }),
    reply<AuditEntry[]>(),
  ),
  'audit.verify': channel('supervisor', none, reply<AuditVerdict>()),
  'audit.export': channel('supervisor', auditFilter, savedPath),
};
