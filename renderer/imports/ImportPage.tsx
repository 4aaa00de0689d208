import { Download } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import {
  PAGE_OF_ROWS,
  ROW_KINDS,
  type ImportRow,
  type ImportView,
  type RowKind,
} from '../../shared/ipc/imports/types';
import { counted, listed } from '../../shared/words';
import { announceSaved, ask } from '../app/store';
import { changeImport, storeImport, useBatch } from '../batches/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { SelectField, TextField } from '../components/fields';
import { Page, Panel } from '../components/layout';
import { Badge, Notice } from '../components/status';
import { Table } from '../components/Table';
import { Tabs } from '../components/Tabs';
import { ImportStatus } from './ImportStatus';

const KINDS: Record<RowKind, [name: string, about: string]> = {
  good: ['Ready', 'Each will get a card.'],
  problem: ['Problems', 'These are left out unless they are fixed.'],
  duplicate: [
    'Likely duplicates',
    'Each will get a card unless you leave them out. Twins look like this too.',
  ],
  renewal: ['Renewals', 'Each is in the register with a card that is running out, and will get a new one.'],
  known: ['Known already', 'These need no card, and are left out.'],
  'left-out': ['Left out', 'You left these out.'],
};

const nameOf = (heading: string, at: number): string => heading || `Column ${at + 1}`;

function Columns({ view: { columns, fields } }: { view: ImportView }): ReactNode {
  const options = [['', 'Not used'] as const, ...fields.map(({ field, name }) => [field, name] as const)];
  return (
    <Panel>
      <p className="muted">Corrections are remembered for the next file with the same headings.</p>
      <div className="field-grid three">
        {columns.map(({ heading, sample, field = '' }, column) => (
          <SelectField
            key={column}
            label={nameOf(heading, column)}
            hint={sample && `First row: ${sample}`}
            value={field}
            options={options}
            onChange={(chosen) => changeImport(call('import.map', { column, field: chosen }))}
          />
        ))}
      </div>
    </Panel>
  );
}

function MendDialog({
  view,
  row,
  onClose,
}: {
  view: ImportView;
  row: ImportRow;
  onClose(): void;
}): ReactNode {
  const [cells, setCells] = useState(row.cells);
  const mend = (): Promise<void> => changeImport(call('import.mend', { row: row.row, cells })).then(onClose);
  return (
    <Dialog title={`Row ${row.row}`} action="Check it again" wide onAction={mend} onClose={onClose}>
      {row.problems.map(({ at, message }) => at < 0 && <Notice key={message} tone="bad" title={message} />)}
      <div className="field-grid">
        {view.columns.map(({ heading }, at) => (
          <TextField
            key={at}
            label={nameOf(heading, at)}
            value={cells[at]!}
            error={row.problems.find((problem) => problem.at === at)?.message}
            onChange={(text) => setCells(cells.with(at, text))}
          />
        ))}
      </div>
    </Dialog>
  );
}

function Rows({ view, kind }: { view: ImportView; kind: RowKind }): ReactNode {
  const count = view.counts[kind];
  const [page, setPage] = useState(0);
  const from = PAGE_OF_ROWS * Math.min(page, Math.max(0, Math.ceil(count / PAGE_OF_ROWS) - 1));
  const [rows, setRows] = useState<ImportRow[]>([]);
  const [mending, setMending] = useState<ImportRow>();
  useEffect(
    () => void call('import.rows', { kind, from }).then((answer) => setRows(answer.ok ? answer.value : [])),
    [view, kind, from],
  );
  const used = view.columns.flatMap(({ field }, at) => (field ? at : []));

  const line = (row: ImportRow): ReactNode[] => [
    row.row,
    <>
      <p>
        {used
          .map((at) => row.cells[at])
          .filter(Boolean)
          .join(' · ')}
      </p>
      {row.note && <div className="small muted">{row.note}</div>}
      {row.problems.map(({ at, message }) => (
        <div key={at + message} className="small field-error">
          {message}
        </div>
      ))}
    </>,
    <span className="table-actions">
      <Button kind="link" onClick={() => setMending(row)}>
        {kind === 'problem' ? 'Fix' : 'Change'}
      </Button>
      {kind !== 'known' && (
        <Button
          kind="link"
          onClick={() =>
            changeImport(call('import.leaveOut', { row: row.row, leftOut: kind !== 'left-out' }))
          }
        >
          {kind === 'left-out' ? 'Put back' : 'Leave out'}
        </Button>
      )}
    </span>,
  ];
  return (
    <Panel>
      <div className="row spread">
        <p className="muted">{count ? KINDS[kind][1] : 'There are none.'}</p>
        {kind === 'problem' && count > 0 && (
          <Button small icon={Download} onClick={() => announceSaved(ask('import.exportProblems'))}>
            Export them with their reasons
          </Button>
        )}
      </div>
      {count > 0 && (
        <Table columns={['Row', 'Details', 'Actions']} numbers={['Actions']} rows={rows.map(line)} />
      )}
      {count > PAGE_OF_ROWS && (
        <div className="row">
          <Button small disabled={!from} onClick={() => setPage(from / PAGE_OF_ROWS - 1)}>
            Earlier rows
          </Button>
          <Button
            small
            disabled={from + PAGE_OF_ROWS >= count}
            onClick={() => setPage(from / PAGE_OF_ROWS + 1)}
          >
            Later rows
          </Button>
        </div>
      )}
      {mending && <MendDialog view={view} row={mending} onClose={() => setMending(undefined)} />}
    </Panel>
  );
}

export function ImportPage({ view }: { view: ImportView }): ReactNode {
  const { working, problem } = useBatch();
  const { counts, missing, columns } = view;
  const [tab, setTab] = useState<RowKind | 'columns'>(
    missing.length ? 'columns' : counts.problem ? 'problem' : 'good',
  );
  const people = counts.good + counts.duplicate + counts.renewal;
  const unused = columns
    .filter(({ heading, field }) => heading && !field)
    .map(({ heading }) => `“${heading}”`);

  const actions = (
    <>
      <Button
        kind="quiet"
        onClick={() => ask('import.discard').then(() => useBatch.setState({ importing: undefined }))}
      >
        Discard
      </Button>
      <Button kind="primary" disabled={working || !people || missing.length > 0} onClick={storeImport}>
        {working ? 'Checking…' : `Import ${counted(people, 'person', 'people')}`}
      </Button>
    </>
  );
  const kinds = ROW_KINDS.filter(
    (kind) => counts[kind] || kind === tab || kind === 'good' || kind === 'problem',
  );
  return (
    <Page
      title={view.fileName}
      lead={`For ${view.schemeName}. Nothing is stored yet.${unused.length ? ` Not used: ${listed(unused.slice(0, 6))}.` : ''}`}
      actions={actions}
    >
      {working && <ImportStatus />}
      {problem && <Notice tone="bad" title={problem} />}
      {missing.length > 0 && <Notice tone="warn" title={`Choose the column for ${listed(missing)}`} />}
      <Tabs<RowKind | 'columns'>
        label="The file"
        selected={tab}
        onSelect={setTab}
        tabs={[
          { id: 'columns', name: 'Columns', content: <Columns view={view} /> },
          ...kinds.map((kind) => ({
            id: kind,
            name: (
              <>
                {KINDS[kind][0]}{' '}
                <Badge tone={kind === 'problem' && counts.problem ? 'bad' : undefined}>
                  {counts[kind].toLocaleString('en-GB')}
                </Badge>
              </>
            ),
            content: <Rows view={view} kind={kind} />,
          })),
        ]}
      />
    </Page>
  );
}
