import { useState, type ReactNode } from 'react';
import { counted } from '../../shared/words';
import { ask, mayAct, useAnswer } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { SelectField } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Panel } from '../components/layout';
import { Notice } from '../components/status';
import { announceErased } from './EraseDialog';

const PERIODS = [0, 3, 6, 12, 24, 36, 72].map(
  (months) =>
    [
      String(months),
      !months ? 'No limit' : months < 12 ? counted(months, 'month') : counted(months / 12, 'year'),
    ] as const,
);

export function Retention(): ReactNode {
  const [retention, reload] = useAnswer('retention.view');
  const [erasing, setErasing] = useState(false);
  const form = useForm({});
  if (!retention) return null;
  const records = counted(retention.due, 'record');
  return (
    <Panel title="Retention">
      <div className="field-grid">
        <SelectField
          label="Keep a record after its last card ends for"
          disabled={!mayAct('administrator')}
          value={String(retention.months ?? 0)}
          options={PERIODS}
          hint="A card ends when it expires or is cancelled."
          onChange={(months) => ask('retention.set', Number(months)).then(reload)}
        />
      </div>
      {retention.due > 0 && (
        <Notice tone="warn" title={`${records} past the retention period`}>
          <Button small onClick={() => setErasing(true)}>
            Erase {records}
          </Button>
        </Notice>
      )}
      {erasing && (
        <FormDialog
          title={`Erase ${records}?`}
          action="Erase them"
          danger
          form={form}
          send={() => call('retention.eraseDue')}
          onDone={(erased) => (reload(), announceErased(erased, `${records} erased.`))}
          onClose={() => setErasing(false)}
        >
          <p>This cannot be undone. Check first that this computer’s date is right.</p>
        </FormDialog>
      )}
    </Panel>
  );
}
