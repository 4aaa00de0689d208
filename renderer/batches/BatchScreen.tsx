import './batch.css';
import { Download, FileSpreadsheet, Layers } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { announceSaved, ask, currentScheme, useAnswer, useShell } from '../app/store';
import { Button } from '../components/Button';
import { SelectField } from '../components/fields';
import { FileButton } from '../components/FileButton';
import { Empty, Page, Panel } from '../components/layout';
import { Notice } from '../components/status';
import { Table } from '../components/Table';
import { ImportPage } from '../imports/ImportPage';
import { ImportStatus } from '../imports/ImportStatus';
import { dayOf } from '../people/words';
import { RunPage } from './RunPage';
import { openSheet, takeUpImport, useBatch } from './store';

function Batches(): ReactNode {
  const { working, problem } = useBatch();
  const schemes = useShell((state) => state.app.schemes);
  const scheme = useShell(currentScheme);
  const [batches] = useAnswer('batch.list');
  const actions = scheme && (
    <>
      <SelectField
        label="Scheme"
        inline
        value={scheme.id}
        options={schemes.map(({ id, name }) => [id, name])}
        onChange={(id) => ask('app.chooseScheme', id)}
      />
      <Button icon={Download} onClick={() => announceSaved(ask('import.template', scheme.id))}>
        Save a template
      </Button>
      <FileButton kind="primary" icon={FileSpreadsheet} disabled={working} onFile={openSheet}>
        {working ? 'Reading…' : 'Import a spreadsheet'}
      </FileButton>
    </>
  );
  const rows = batches?.map(({ id, name, schemeName, createdAt, total, done, unfixed }) => [
    <Button kind="link" onClick={() => useBatch.setState({ open: id })}>
      {name}
    </Button>,
    schemeName,
    dayOf(createdAt),
    total.toLocaleString('en-GB'),
    done.toLocaleString('en-GB'),
    unfixed.toLocaleString('en-GB'),
  ]);
  return (
    <Page title="Batch" actions={actions}>
      {working && <ImportStatus />}
      {problem && <Notice tone="bad" title={problem} />}
      {rows?.length === 0 && !working && (
        <Empty icon={Layers} title="Import a spreadsheet, or drop one here">
          <p>
            A CSV, TSV, Excel or OpenDocument file with a row for each person. You will see what is in it
            before anything is stored.
          </p>
        </Empty>
      )}
      {rows && rows.length > 0 && (
        <Panel>
          <Table
            columns={['Batch', 'Scheme', 'Imported', 'People', 'Cards made', 'Rows to fix']}
            numbers={['People', 'Cards made', 'Rows to fix']}
            rows={rows}
          />
        </Panel>
      )}
    </Page>
  );
}

export function BatchScreen(): ReactNode {
  const { importing, open } = useBatch();
  const returns = useShell((state) => state.returns);
  useEffect(() => void takeUpImport(), [returns]);
  if (open) return <RunPage key={open} id={open} />;
  return importing ? <ImportPage view={importing} /> : <Batches />;
}
