import { useState, type ReactNode } from 'react';
import type { KeyRole, KeysView, PendingKey } from '../../shared/ipc/keys/types';
import { call } from '../bridge';
import { Dialog } from '../components/Dialog';
import { Choice, SelectField, TextField } from '../components/fields';
import { useForm } from '../components/form';
import { Notice } from '../components/status';

interface Props {
  role: KeyRole;
  name: string;
  pending?: PendingKey;
  onChange(): void;
  onClose(): void;
}

/** Each component goes to main as soon as it is typed, and the box is emptied for the next custodian. */
export function ComponentDialog({ role, name, pending, onChange, onClose }: Props): ReactNode {
  const entered = pending && !pending.check ? pending.components : [];
  const form = useForm({
    hex: '',
    check: '',
    of: String(entered.length ? pending!.of : role === 'transport' ? 1 : 2),
  });
  const [aes, setAes] = useState(false);
  const counts = (role === 'transport' ? ['1', '2', '3'] : ['2', '3']).map(
    (count) => [count, count] as const,
  );

  const send = async (): Promise<void> => {
    const sent = await form.submit<KeysView>(({ hex, check, of }) =>
      call('keys.addComponent', { role, of: Number(of), hex, check, aes }),
    );
    onChange();
    if (sent) form.set({ hex: '', check: '' });
    if (sent?.value.pending[role]?.check) onClose();
  };
  return (
    <Dialog
      title={`${name}: component ${entered.length + 1} of ${form.values.of}`}
      action="Enter this component"
      disabled={form.busy}
      onAction={send}
      onClose={onClose}
    >
      {form.failure}
      {entered.length ? (
        <Notice tone="good" title={`Component ${entered.length} has check value ${entered.at(-1)}`}>
          <p>Hand over to the next custodian.</p>
        </Notice>
      ) : (
        <SelectField
          label="Number of components"
          options={counts}
          hint="Each custodian types their own, unseen by the others."
          {...form.bind('of')}
        />
      )}
      {role === 'transport' && <Choice label="The supplier’s key is AES" checked={aes} onChange={setAes} />}
      <TextField
        label="Component"
        type="password"
        hint="32 hex digits. Spaces are fine."
        {...form.bind('hex')}
      />
      <TextField
        label="Its check value (optional)"
        hint="6 hex digits, from the custodian’s form."
        {...form.bind('check')}
      />
    </Dialog>
  );
}
