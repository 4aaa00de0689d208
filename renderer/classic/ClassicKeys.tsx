import { useState, type ReactNode } from 'react';
import { useAnswer } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { TextArea } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Panel } from '../components/layout';
import { Table } from '../components/Table';

function KeysDialog({ onDone, onClose }: { onDone(): void; onClose(): void }): ReactNode {
  const form = useForm({ keys: '' });
  return (
    <FormDialog
      title="Keys for Classic cards"
      action="Replace the keys"
      form={form}
      send={({ keys }) => call('classic.setKeys', keys)}
      onDone={onDone}
      onClose={onClose}
    >
      <TextArea
        label="One key to a line"
        hint="Its sectors, A or B, then the key: 1-15 A 0123456789AB. Leave it empty to remove them all."
        {...form.bind('keys')}
      />
    </FormDialog>
  );
}

export function ClassicKeys(): ReactNode {
  const [keys = [], reload] = useAnswer('classic.keys');
  const [editing, setEditing] = useState(false);
  return (
    <Panel
      title="Keys for Classic cards"
      actions={
        <Button small onClick={() => setEditing(true)}>
          Enter the keys
        </Button>
      }
    >
      <p className="muted">
        Without the scheme’s keys, only the public sectors of an older card can be read. They are kept in the
        vault, and never shown again.
      </p>
      {keys.length > 0 && (
        <Table
          columns={['Sectors', 'Key']}
          rows={keys.map(({ first, last, type }) => [first === last ? first : `${first} to ${last}`, type])}
        />
      )}
      {editing && <KeysDialog onDone={reload} onClose={() => setEditing(false)} />}
    </Panel>
  );
}
