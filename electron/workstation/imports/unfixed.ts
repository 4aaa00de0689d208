// Rows that still had problems when their file was imported. They stay with their batch until they are fixed or removed.
import { dateInWords, parseDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import { fullName } from '../../../shared/holder/cardholder';
import type { Mended, UnfixedRow } from '../../../shared/ipc/batches/types';
import { PAGE_OF_ROWS, type ImportRow, type RowPlace } from '../../../shared/ipc/imports/types';
import type { NewLine } from '../../register/batches';
import { today, type Issuer } from '../accounts/issuer';
import { cellText } from './cell';
import { markDuplicates } from './duplicates';
import { fieldsByPath } from './fields';
import { dateIn } from './habits';
import { checkRow, hasSpareCells, identityIn, shownRow, withRoomToFix, type Rules } from './row';
import type { StagedRow } from './staging';
import type { Column, Row } from './table';

export interface Kept extends RowPlace {
  columns: Pick<Column, 'heading' | 'field' | 'habits'>[];
  cells: string[];
  problems: ImportRow['problems'];
}

/** Columns that are not used are not kept, unless a stray comma has moved the row's cells into them. */
export function keptRow(
  staged: StagedRow,
  place: RowPlace,
  rules: Rules,
): Required<Omit<NewLine, 'holderId'>> {
  const { table, cells, problems } = withRoomToFix(staged, rules.fields);
  const isShifted = hasSpareCells(staged);
  const places = table.columns.flatMap(({ field }, at) => (field || isShifted ? at : []));
  // Whoever fixes it later will not know that the file was read month first, and will type the day first.
  const isSwapped = (at: number): boolean => table.columns[at]!.habits?.order === 'month-first';
  const cellAt = (at: number): string => {
    const read = isSwapped(at) && dateIn(cellText(cells[at]), table.columns[at]!.habits);
    const date = read && 'value' in read && parseDate(read.value);
    return date && 'value' in date ? dateInWords(date.value) : (cells[at] ?? '');
  };
  const unfixed: Kept = {
    ...place,
    columns: places.map((at) => {
      const { heading, field, habits } = table.columns[at]!;
      return { heading, field, habits: isSwapped(at) ? { ...habits, order: 'doubtful' } : habits };
    }),
    cells: [...places.map(cellAt), ...(isShifted ? cells.slice(table.columns.length) : [])],
    problems: problems.map(({ at, message }) => ({ at: places.indexOf(at), message })),
  };
  return { details: identityIn(staged, rules), unfixed };
}

const rowOf = ({ row, sheet, columns, cells }: Kept): Row => ({ row, cells, table: { sheet, columns } });

function shown(position: number, kept: Kept): UnfixedRow {
  return { ...shownRow({ ...rowOf(kept), problems: kept.problems }), sheet: kept.sheet, position };
}

export async function unfixedRows(
  { register }: Issuer,
  batchId: string,
  from: number,
): Promise<UnfixedRow[]> {
  const lines = await register.batches.unfixed(batchId, { from, limit: PAGE_OF_ROWS });
  return lines.map(({ position, unfixed }) => shown(position, unfixed as Kept));
}

/**
 * Checks it as its file was checked. What has been typed is kept, even if it still has a problem. A likely duplicate is
 * given back with a note, until the user says that it `isAnother` person.
 */
export async function mendUnfixed(
  issuer: Issuer,
  batchId: string,
  position: number,
  cells: string[],
  isAnother = false,
): Promise<Mended> {
  const { batches } = issuer.register;
  const { scheme } = await batches.byId(batchId);
  const [line] = await batches.unfixed(batchId, { position });
  if (!line) throw new Failure('conflict', 'That row has been fixed or removed already.');
  const kept = line.unfixed as Kept;
  const rules = { scheme, fields: fieldsByPath(scheme), today: today(issuer) };
  const row = rowOf({ ...kept, cells });
  const checked = checkRow(row, rules);
  const staged: StagedRow = { ...row, ...checked, kind: 'holder' in checked ? 'good' : 'problem' };
  await markDuplicates({ rows: [staged], scheme }, issuer.register, rules.today);

  const { kind, holder, holderId, note } = staged;
  if (kind === 'problem') {
    const again = keptRow(staged, { row: kept.row, sheet: kept.sheet }, rules);
    // A cell that was emptied by a slip would have nothing to be put back from.
    if (!kept.cells.some((cell, at) => cell.trim() && !cells[at]?.trim()))
      await batches.mend(batchId, position, again, issuer.actor());
    return { row: shown(position, again.unfixed as Kept) };
  }
  if (kind === 'duplicate' && !isAnother)
    return { row: { ...shown(position, { ...kept, cells, problems: [] }), note } };
  if (kind === 'known') await batches.removeUnfixed(batchId, position, issuer.actor());
  else await batches.mend(batchId, position, { details: holder!, holderId }, issuer.actor());
  const outcome = kind === 'known' ? 'needs no card, so the row is removed' : 'is now waiting for a card';
  return { message: `${fullName(holder!)} ${outcome}.${note && !isAnother ? ` ${note}.` : ''}` };
}
