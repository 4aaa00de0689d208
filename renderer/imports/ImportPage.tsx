import { Download } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { ROW_KINDS, type ImportRow, type ImportView, type RowKind } from '../../shared/ipc/imports/types';
import { counted, listed } from '../../shared/words';
import { announceSaved, ask } from '../app/store';
import { changeImport, storeImport, useBatch } from '../batches/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Page, Panel } from '../components/layout';
import { Badge, Notice } from '../components/status';
import { Tabs } from '../components/Tabs';
import { Columns } from './Columns';
import { FileNotices } from './FileNotices';
import { ImportStatus } from './ImportStatus';
import { MendDialog, RowTable, usePage } from './RowTable';

const KINDS: Record<RowKind, [name: string, about: string]> = {
  good: ['Ready', 'Each will get a card.'],
  problem: ['Problems', 'These get no card until they are fixed, here or on the batch’s page.'],
  duplicate: [
    'Likely duplicates',
    'Each will get a card unless you leave them out. Twins look like this too.',
  ],
  renewal: ['Renewals', 'Each is in the register with a card that is running out, and will get a new one.'],
  known: ['Known already', 'These need no card, and are left out.'],
  'left-out': ['Left out', 'You left these out.'],
};

function Rows({ view, kind }: { view: ImportView; kind: RowKind }): ReactNode {
  const count = view.counts[kind];
  const page = usePage(count);
  const [from] = page;
  const [rows, setRows] = useState<ImportRow[]>([]);
  const [mending, setMending] = useState<ImportRow>();
  useEffect(
    () => void call('import.rows', { kind, from }).then((answer) => setRows(answer.ok ? answer.value : [])),
    [view, kind, from],
  );
  const mend = ({ row, sheet }: ImportRow, cells: string[]): Promise<void> =>
    changeImport(call('import.mend', { row, sheet, cells })).then(() => setMending(undefined));
  const leaveOut = ({ row, sheet }: ImportRow): Promise<void> =>
    changeImport(call('import.leaveOut', { row, sheet, leftOut: kind !== 'left-out' }));

  const actions = (row: ImportRow): ReactNode => (
    <>
      <Button kind="link" onClick={() => setMending(row)}>
        {kind === 'problem' ? 'Fix' : 'Change'}
      </Button>
      {kind !== 'known' && (
        <Button kind="link" onClick={() => leaveOut(row)}>
          {kind === 'left-out' ? 'Put back' : 'Leave out'}
        </Button>
      )}
    </>
  );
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
      {count > 0 && <RowTable rows={rows} count={count} page={page} actions={actions} />}
      {mending && (
        <MendDialog
          row={mending}
          onMend={(cells) => mend(mending, cells)}
          onClose={() => setMending(undefined)}
        />
      )}
    </Panel>
  );
}

/** What the clerk should agree to before the batch is made. */
function doubtsOf({ counts, marked }: ImportView): string[] {
  const have = (count: number): string => `${counted(count, 'row')} ${count === 1 ? 'is' : 'are'}`;
  return [
    counts.problem &&
      `${have(counts.problem)} not fixed yet, and will get no card for now. You can still fix ${counts.problem === 1 ? 'it' : 'them'} on the batch’s page.`,
    marked.hidden && `${have(marked.hidden)} hidden in the spreadsheet, but not left out here.`,
    marked.struck && `${have(marked.struck)} struck through, but not left out here.`,
  ].filter((doubt) => doubt !== 0) as string[];
}

export function ImportPage({ view }: { view: ImportView }): ReactNode {
  const { working, problem } = useBatch();
  const { counts, missing, advice, columns } = view;
  const [isAsking, setIsAsking] = useState(false);
  const doubts = doubtsOf(view);
  const [tab, setTab] = useState<RowKind | 'columns'>(
    missing.length ? 'columns' : counts.problem ? 'problem' : 'good',
  );
  const people = counts.good + counts.duplicate + counts.renewal;
  const unused = columns
    .filter(({ field, isBlank }) => !field && !isBlank)
    .map(({ heading }) => `“${heading}”`);

  const actions = (
    <>
      <Button
        kind="quiet"
        onClick={() => ask('import.discard').then(() => useBatch.setState({ importing: undefined }))}
      >
        Discard
      </Button>
      <Button
        kind="primary"
        disabled={working || !people || missing.length > 0}
        onClick={doubts.length ? () => setIsAsking(true) : storeImport}
      >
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
      {missing.length > 0 && (
        <Notice tone="warn" title={`Choose the column for ${listed(missing)}`}>
          {advice && <p>{advice}</p>}
        </Notice>
      )}
      <FileNotices view={view} />
      {isAsking && (
        <Dialog
          title={`Import ${counted(people, 'person', 'people')} now?`}
          action="Import now"
          dismiss="Go back"
          onAction={() => (setIsAsking(false), storeImport())}
          onClose={() => setIsAsking(false)}
        >
          {doubts.map((doubt) => (
            <p key={doubt}>{doubt}</p>
          ))}
        </Dialog>
      )}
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
