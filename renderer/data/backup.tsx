import type { ReactNode } from 'react';
import { announceSaved, goTo, toast, useShell } from '../app/store';
import { call } from '../bridge';
import { TextField } from '../components/fields';
import { FormDialog, NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';
import { Notice } from '../components/status';

export function BackupDialog({ onClose }: { onClose(): void }): ReactNode {
  const form = useForm(NEW_PASSPHRASE);
  return (
    <FormDialog
      title="Back up this desk"
      action={form.busy ? 'Backing up…' : 'Save the backup'}
      form={form}
      send={({ passphrase }) => call('backup.make', { passphrase })}
      onDone={(path) => announceSaved(Promise.resolve(path))}
      onClose={onClose}
    >
      <p>
        The file holds every key and every cardholder. Keep it away from this computer, and its passphrase
        away from both.
      </p>
      <NewPassphrase form={form} label="Passphrase for the backup" />
    </FormDialog>
  );
}

export function RestoreDialog({ shared, onClose }: { shared?: boolean; onClose(): void }): ReactNode {
  const hasVault = useShell((state) => state.app.hasVault);
  const form = useForm({ passphrase: '' });
  const done = (restored: boolean): void => {
    if (!restored) return;
    goTo('desk');
    toast('good', 'The backup is restored. Sign in as you did when it was made.');
  };
  return (
    <FormDialog
      title="Restore a backup"
      action={form.busy ? 'Restoring…' : 'Choose the file and restore'}
      danger={hasVault}
      form={form}
      send={(values) => call(hasVault ? 'backup.restore' : 'backup.restoreToNewDesk', values)}
      onDone={done}
      onClose={onClose}
    >
      {hasVault && (
        <Notice tone="warn" title="Cardholders, schemes and operators go back to how they were then">
          <p>
            What is here now is set aside in the data folder.{' '}
            {shared &&
              'This desk leaves the shared register, and must not issue cards while other desks still use it.'}
          </p>
        </Notice>
      )}
      <TextField label="The backup’s passphrase" type="password" {...form.bind('passphrase')} />
    </FormDialog>
  );
}
