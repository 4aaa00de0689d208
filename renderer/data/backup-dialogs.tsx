import type { ReactNode } from 'react';
import { DAILY_BACKUPS_KEPT } from '../../shared/ipc/data/types';
import { announceSaved, toast } from '../app/store';
import { WorkingBanner } from '../app/WorkingBanner';
import { call } from '../bridge';
import { FormDialog, NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';
import { NotInBackups } from '../keys/NotInBackups';

export function BackupDialog({
  title = 'Back up this desk',
  onClose,
}: {
  title?: string;
  onClose(): void;
}): ReactNode {
  const form = useForm(NEW_PASSPHRASE);
  return (
    <FormDialog
      title={title}
      action={form.busy ? 'Backing up…' : 'Save the backup'}
      form={form}
      send={({ passphrase }) => call('backup.make', { passphrase })}
      onDone={(path) => announceSaved(Promise.resolve(path))}
      onClose={onClose}
    >
      <p>
        The file holds every key in the vault, and every cardholder. Keep it away from this computer, and its
        passphrase away from both.
      </p>
      <NotInBackups />
      <NewPassphrase form={form} label="Passphrase for the backup" />
      <WorkingBanner />
    </FormDialog>
  );
}

export function DailyBackupDialog({ onClose }: { onClose(): void }): ReactNode {
  const form = useForm(NEW_PASSPHRASE);
  return (
    <FormDialog
      title="Back up every day"
      action={form.busy ? 'Backing up…' : 'Choose the folder'}
      form={form}
      send={({ passphrase }) => call('backup.startDaily', { passphrase })}
      onDone={(started) => started && toast('good', 'Today’s backup is made.')}
      onClose={onClose}
    >
      <p>
        One is made now, and one on each day that someone signs in. The last {DAILY_BACKUPS_KEPT} are kept.
        Choose a folder that is not on this computer, and write the passphrase down somewhere else: you cannot
        restore without it.
      </p>
      <NotInBackups />
      <NewPassphrase form={form} label="Passphrase for the backups" />
      <WorkingBanner />
    </FormDialog>
  );
}
