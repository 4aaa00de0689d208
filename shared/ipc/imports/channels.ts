import * as z from 'zod';
import { channel } from '../channel';
import { id, none, nothing, object, place, reply, savedPath, typed, upload } from '../payloads';
import { ROW_KINDS, type ImportRow, type ImportView } from './types';

const importView = reply<ImportView>();

export const IMPORT_CHANNELS = {
  'import.open': channel('clerk', object({ scheme: id, file: upload }), importView),
  'import.view': channel('clerk', none, reply<ImportView | undefined>()),
  'import.rows': channel('clerk', object({ kind: z.enum(ROW_KINDS), from: place }), reply<ImportRow[]>()),
  'import.map': channel('clerk', object({ column: place, field: typed }), importView),
  'import.mend': channel('clerk', object({ row: place, cells: z.array(z.string()).max(200) }), importView),
  'import.leaveOut': channel('clerk', object({ row: place, leftOut: z.boolean() }), importView),
  'import.exportProblems': channel('clerk', none, savedPath),
  'import.template': channel('clerk', id, savedPath),
  'import.stop': channel('clerk', none, nothing),
  'import.discard': channel('clerk', none, nothing),
  /** Gives the new batch's id. */
  'import.store': channel('clerk', none, z.string().optional()),
};
