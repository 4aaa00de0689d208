import { useState, type ReactNode } from 'react';
import { PAGE_OF_ROWS, placeInWords, type ImportRow, type RowPlace } from '../../shared/ipc/imports/types';
import { capitalised } from '../../shared/words';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { TextField } from '../components/fields';
import { Badge, Notice } from '../components/status';
import { Table } from '../components/Table';

const MARKS = { hidden: 'Hidden', struck: 'Struck through' };

export const rowName = ({ row, sheet }: RowPlace): string =>
  sheet === undefined ? String(row) : `${row} (${sheet})`;

/** The first row to show of `count`, which stays within them as they grow fewer. */
export function usePage(count: number): [from: number, go: (from: number) => void] {
  const [from, go] = useState(0);
  return [Math.min(from, PAGE_OF_ROWS * Math.max(0, Math.ceil(count / PAGE_OF_ROWS) - 1)), go];
}

export function RowTable<Row extends ImportRow>({
  rows,
  count,
  page: [from, go],
  actions,
}: {
  rows: Row[];
  count: number;
  page: ReturnType<typeof usePage>;
  actions(row: Row): ReactNode;
}): ReactNode {
  const line = (row: Row): ReactNode[] => [
    rowName(row),
    <>
      <p>
        {row.cells.filter((cell, at) => cell && row.columns[at]!.isUsed).join(' · ')}{' '}
        {row.mark && <Badge tone="warn">{MARKS[row.mark]}</Badge>}
      </p>
      {row.house && <div className="small muted">House name or number: {row.house}</div>}
      {row.note && <div className="small muted">{row.note}</div>}
      {row.problems.map(({ at, message }) => (
        <div key={at + message} className="small field-error">
          {message}
        </div>
      ))}
    </>,
    <span className="table-actions">{actions(row)}</span>,
  ];
  return (
    <>
      <Table columns={['Row', 'Details', 'Actions']} numbers={['Actions']} rows={rows.map(line)} />
      {count > PAGE_OF_ROWS && (
        <div className="row">
          <Button small disabled={!from} onClick={() => go(from - PAGE_OF_ROWS)}>
            Earlier rows
          </Button>
          <Button small disabled={from + PAGE_OF_ROWS >= count} onClick={() => go(from + PAGE_OF_ROWS)}>
            Later rows
          </Button>
        </div>
      )}
    </>
  );
}

export function MendDialog({
  row,
  asksOfLikeness,
  onMend,
  onClose,
}: {
  row: ImportRow;
  /** The row's note, if it has one, is to be agreed to. */
  asksOfLikeness?: boolean;
  onMend(cells: string[], isAnother: boolean): Promise<unknown>;
  onClose(): void;
}): ReactNode {
  const [cells, setCells] = useState(row.cells);
  const [busy, setBusy] = useState(false);
  const isAnother =
    Boolean(asksOfLikeness && row.note) && cells.every((cell, at) => cell.trim() === row.cells[at]);
  const mend = (): Promise<unknown> => (
    setBusy(true),
    onMend(cells, isAnother).finally(() => setBusy(false))
  );
  return (
    <Dialog
      title={capitalised(placeInWords(row))}
      action={isAnother ? 'Add them all the same' : 'Check it again'}
      wide
      disabled={busy}
      onAction={mend}
      onClose={onClose}
    >
      {row.problems.map(({ at, message }) => at < 0 && <Notice key={message} tone="bad" title={message} />)}
      {asksOfLikeness && row.note && <Notice tone="warn" title={`A likely duplicate. ${row.note}`} />}
      <div className="field-grid">
        {row.columns.map(
          ({ heading, isUsed }, at) =>
            (isUsed || row.cells[at]) && (
              <TextField
                key={at}
                label={heading}
                value={cells[at]!}
                error={row.problems.find((problem) => problem.at === at)?.message}
                onChange={(text) => setCells(cells.with(at, text))}
              />
            ),
        )}
      </div>
    </Dialog>
  );
}
