import type { ReactNode } from 'react';
import { useShell } from '../app/store';
import { call } from '../bridge';
import { TextArea, TextField } from '../components/fields';
import { FormDialog, useForm } from '../components/form';

const ADDRESS_HINT = 'Its name and port, such as cards.example.gov.uk:7443. IT will know.';

export function JoinDialog({ onClose }: { onClose(): void }): ReactNode {
  const { practice, branch } = useShell((state) => state.app);
  const form = useForm({ address: branch?.address ?? '', invitation: '' });
  return (
    <FormDialog
      title={practice ? 'Join a head office for practice' : 'Join a head office'}
      action="Join"
      form={form}
      send={(values) => call('branch.join', values)}
      onClose={onClose}
    >
      <p>This desk will use head office’s keys, register and operators, with its own reader and printers.</p>
      <TextField label="Head office’s address" hint={ADDRESS_HINT} {...form.bind('address')} />
      <TextArea
        label="Invitation"
        hint="An administrator makes one for each desk. Paste it here."
        rows={3}
        {...form.bind('invitation')}
      />
    </FormDialog>
  );
}

export function AddressDialog({ onClose }: { onClose(): void }): ReactNode {
  const form = useForm({ address: useShell((state) => state.app.branch?.address ?? '') });
  return (
    <FormDialog
      title="Has head office moved?"
      action="Use this address"
      form={form}
      send={(values) => call('branch.setAddress', values)}
      onClose={onClose}
    >
      <p>It is changed only if the same head office answers there.</p>
      <TextField label="Head office’s address" hint={ADDRESS_HINT} {...form.bind('address')} />
    </FormDialog>
  );
}

export function LeaveDialog({ onClose }: { onClose(): void }): ReactNode {
  const form = useForm({});
  return (
    <FormDialog
      title="Leave head office?"
      action="Leave"
      danger
      form={form}
      send={() => call('branch.leave')}
      onClose={onClose}
    >
      <p>
        This desk will need a new invitation to come back. Nothing is lost: the cardholders are at head
        office. Revoke the desk there too.
      </p>
    </FormDialog>
  );
}
