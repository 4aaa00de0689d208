import { Download, ShieldCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { momentOf, parseDate } from '../../shared/dates';
import { ACTIONS, AUDIT_PAGE, type AuditFilter, type AuditVerdict } from '../../shared/ipc/audit/types';
import { counted } from '../../shared/words';
import { announceSaved, ask, useAnswer } from '../app/store';
import { Button } from '../components/Button';
import { SelectField, TextField } from '../components/fields';
import { useForm } from '../components/form';
import { Panel } from '../components/layout';
import { Notice } from '../components/status';
import { Table } from '../components/Table';
import { openHolder } from '../people/store';
import { whatHappened } from './what-happened';

function dateOf(text: string): string | undefined {
  const parsed = parseDate(text);
  return 'value' in parsed ? parsed.value : undefined;
}

function Entries({ filter }: { filter: AuditFilter }): ReactNode {
  const [starts, setStarts] = useState<number[]>([]);
  const [entries] = useAnswer('audit.list', { filter, before: starts.at(-1) });
  if (!entries) return null;
  const rows = entries.map((entry) => [
    entry.seq,
    momentOf(entry.at),
    entry.operator,
    entry.desk,
    entry.holderId && entry.action !== 'erased' ? (
      <Button kind="link" onClick={() => openHolder(entry.holderId)}>
        {whatHappened(entry)}
      </Button>
    ) : (
      whatHappened(entry)
    ),
  ]);
  return (
    <>
      {rows.length ? (
        <Table columns={['Entry', 'When', 'Operator', 'Desk', 'What']} rows={rows} />
      ) : (
        <p className="muted">No entries match.</p>
      )}
      {(starts.length > 0 || rows.length >= AUDIT_PAGE) && (
        <div className="row">
          <Button small disabled={!starts.length} onClick={() => setStarts(starts.slice(0, -1))}>
            Newer
          </Button>
          <Button
            small
            disabled={rows.length < AUDIT_PAGE}
            onClick={() => setStarts([...starts, entries.at(-1)!.seq])}
          >
            Older
          </Button>
        </div>
      )}
    </>
  );
}

export function AuditTab(): ReactNode {
  const { values, bind } = useForm({ action: '', operator: '', desk: '', from: '', to: '' });
  const [verdict, setVerdict] = useState<AuditVerdict>();
  const filter = {
    ...values,
    action: values.action || undefined,
    from: dateOf(values.from),
    to: dateOf(values.to),
  } as AuditFilter;
  const dateField = (field: 'from' | 'to', label: string): ReactNode => (
    <TextField
      label={label}
      {...bind(field)}
      hint={values[field] && !filter[field] ? 'Not a whole date yet' : undefined}
      placeholder="dd/mm/yyyy"
    />
  );
  const actions = (
    <div className="row">
      <Button small icon={ShieldCheck} onClick={async () => setVerdict(await ask('audit.verify'))}>
        Verify
      </Button>
      <Button small icon={Download} onClick={() => announceSaved(ask('audit.export', filter))}>
        Export as CSV
      </Button>
    </div>
  );
  return (
    <Panel title="Everything done at every desk" actions={actions}>
      {verdict?.sound === false && (
        <Notice tone="bad" title={`The log has been tampered with or damaged. ${verdict.problem}`} />
      )}
      {verdict?.sound && (
        <Notice
          tone="good"
          title={`The log is whole: ${counted(verdict.entries, 'entry', 'entries')} checked`}
        >
          <p className="small">
            The last hash begins <code>{verdict.hash.slice(0, 16)}</code>. Noting it elsewhere lets you show
            later that the log has not been wound back.
          </p>
        </Notice>
      )}
      <div className="field-grid five">
        <SelectField label="Action" options={[['', 'Any'], ...Object.entries(ACTIONS)]} {...bind('action')} />
        <TextField label="Operator" maxLength={64} {...bind('operator')} />
        <TextField label="Desk" maxLength={64} {...bind('desk')} />
        {dateField('from', 'From')}
        {dateField('to', 'To')}
      </div>
      <Entries key={JSON.stringify(filter)} filter={filter} />
    </Panel>
  );
}
