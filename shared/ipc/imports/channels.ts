import * as z from 'zod';
import { channel } from '../channel';
import { id, none, nothing, object, place, reply, savedPath, typed, upload } from '../payloads';
import { DATE_ORDERS, MAX_COLUMNS, ROW_KINDS, ROW_MARKS, type ImportRow, type ImportView } from './types';

const importView = reply<ImportView>();
const rowPlace = { row: place, sheet: typed.optional() };
export const rowCells = z.array(z.string().max(40_000)).max(MAX_COLUMNS);

export const IMPORT_CHANNELS = {
  'import.open': channel('clerk', object({ scheme: id, file: upload }), importView),
  'import.view': channel('clerk', none, reply<ImportView | undefined>()),
  'import.rows': channel('clerk', object({ kind: z.enum(ROW_KINDS), from: place }), reply<ImportRow[]>()),
  'import.map': channel('clerk', object({ column: place, field: typed }), importView),
  'import.mend': channel('clerk', object({ ...rowPlace, cells: rowCells }), importView),
  'import.leaveOut': channel('clerk', object({ ...rowPlace, leftOut: z.boolean() }), importView),
  'import.leaveOutMarked': channel(
    'clerk',
    object({ mark: z.enum(ROW_MARKS), leftOut: z.boolean() }),
    importView,
  ),
  'import.chooseSheets': channel('clerk', z.array(typed).min(1).max(2000), importView),
  'import.setDateOrder': channel('clerk', z.enum(DATE_ORDERS).optional(), importView),
  'import.saveMapping': channel('clerk', none, savedPath),
  'import.useMapping': channel('clerk', upload, importView),
  'import.exportProblems': channel('clerk', none, savedPath),
  'import.template': channel('clerk', id, savedPath),
  'import.stop': channel('clerk', none, nothing),
  'import.discard': channel('clerk', none, nothing),
  /** Gives the new batch's id. */
  'import.store': channel('clerk', none, z.string().optional()),
};
