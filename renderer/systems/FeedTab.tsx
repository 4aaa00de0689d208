import { Download, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { momentOf } from '../../shared/dates';
import { sharedPaths } from '../../shared/holder/changes';
import {
  FEED_FIELDS,
  KOHA_COLUMNS,
  USUAL_COLUMNS,
  type Column,
  type FeedRequest,
} from '../../shared/ipc/systems/types';
import { counted } from '../../shared/words';
import { ask, toast, useAnswer, useShell } from '../app/store';
import { Button, IconButton } from '../components/Button';
import { SelectField, TextField } from '../components/fields';
import { Panel } from '../components/layout';
import { Notice } from '../components/status';
import './systems.css';

const FIXED = '""';

function ColumnRows({
  columns,
  onChange,
}: {
  columns: Column[];
  onChange(columns: Column[]): void;
}): ReactNode {
  const schemes = useShell((state) => state.app.schemes);
  const fields = [
    ...new Map([...Object.entries(FEED_FIELDS), ...schemes.flatMap(sharedPaths)]),
    [FIXED, 'The same text in every row'] as const,
  ];
  return (
    <>
      {columns.map(([heading, source], at) => {
        const fixed = /^"(.*)"$/s.exec(source)?.[1];
        const set = (...column: Column): void => onChange(columns.with(at, column));
        return (
          <div key={at} className="feed-column" role="group" aria-label={`Column ${at + 1}`}>
            <TextField label="Heading" value={heading} onChange={(text) => set(text, source)} />
            <SelectField
              label="Holds"
              value={fixed === undefined ? source : FIXED}
              options={fields}
              onChange={(field) => set(heading, field)}
            />
            {fixed === undefined ? (
              <span />
            ) : (
              <TextField label="Text" value={fixed} onChange={(text) => set(heading, `"${text}"`)} />
            )}
            <IconButton
              icon={Trash2}
              label={`Remove the column ${heading}`}
              onClick={() => onChange(columns.toSpliced(at, 1))}
            />
          </div>
        );
      })}
      <div className="row">
        <Button small icon={Plus} onClick={() => onChange([...columns, ['', FIXED]])}>
          Add a column
        </Button>
      </div>
    </>
  );
}

export function FeedTab(): ReactNode {
  const [last, reload] = useAnswer('feed.last');
  const [format, setFormat] = useState<FeedRequest['format']>('csv');
  const [edited, setEdited] = useState<Partial<Record<FeedRequest['format'], Column[]>>>({});
  const [isWhole, setIsWhole] = useState(false);
  const [erased, setErased] = useState<string[]>([]);
  if (!last) return null;
  const earlier = last[format];
  const columns = edited[format] ?? earlier?.columns ?? (format === 'koha' ? KOHA_COLUMNS : USUAL_COLUMNS);
  const save = async (): Promise<void> => {
    const saved = await ask('feed.export', { format, columns, since: isWhole ? undefined : earlier?.since });
    if (!saved) return;
    toast('good', `Saved as ${saved.path}, with ${counted(saved.count, 'row')}.`);
    setErased(saved.erased);
    reload();
  };
  return (
    <div className="stack">
      <Panel title="Export changes">
        <p className="muted">
          What has happened to people and cards, oldest first. Each person keeps one id for good. Notes,
          proofs and private services are left out.
        </p>
        <div className="field-grid">
          <SelectField
            label="Format"
            value={format}
            options={[
              ['csv', 'CSV'],
              ['koha', 'Koha patron import'],
              ['json', 'JSON'],
            ]}
            hint={
              format === 'koha'
                ? 'Fill in branchcode and categorycode under Columns, and have Koha match on Username.'
                : undefined
            }
            onChange={setFormat}
          />
          <SelectField
            label="Changes"
            value={earlier && !isWhole ? 'since' : 'all'}
            options={[
              ...(earlier ? [['since', `Since the last export, ${momentOf(earlier.at)}`] as const] : []),
              ['all', 'All, from the beginning'],
            ]}
            onChange={(choice) => setIsWhole(choice === 'all')}
          />
        </div>
        {erased.length > 0 && (
          <Notice
            tone="warn"
            title={`${counted(erased.length, 'person has', 'people have')} been erased. Koha’s import cannot remove them.`}
          >
            <p>Delete the patrons with these usernames: {erased.join(', ')}.</p>
          </Notice>
        )}
        <div className="row">
          <Button kind="primary" icon={Download} onClick={save}>
            Export
          </Button>
        </div>
      </Panel>
      {format !== 'json' && (
        <Panel title="Columns">
          <ColumnRows columns={columns} onChange={(changed) => setEdited({ ...edited, [format]: changed })} />
        </Panel>
      )}
    </div>
  );
}
