import { useState, type ReactNode } from 'react';
import { describeRestore } from '../../shared/ipc/data/describe-restore';
import type { RestorePreview } from '../../shared/ipc/data/types';
import { inGroupsOfFour } from '../../shared/words';
import { goTo, toast, useShell } from '../app/store';
import { WorkingBanner } from '../app/WorkingBanner';
import { call } from '../bridge';
import { Dialog } from '../components/Dialog';
import { Choice, TextField } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Notice } from '../components/status';

interface ConfirmProps {
  preview: RestorePreview;
  passphrase: string;
  onRestored?(): void;
  onClose(): void;
}

function Confirm({ preview, passphrase, onRestored, onClose }: ConfirmProps): ReactNode {
  const isAdministrator = useShell((state) => state.app.operator?.role === 'administrator');
  const { numberQuestions, keepsOperators } = preview;
  const form = useForm<Record<string, string>>(
    Object.fromEntries(numberQuestions.map(({ first, last }) => [first + last, ''])),
  );
  const [sure, setSure] = useState(false);
  const { about, kept, undone } = describeRestore(preview);
  const send = async (values: Record<string, string>): ReturnType<typeof call<'backup.restore'>> => {
    const request = { passphrase, previewed: true, lastNumbers: Object.values(values) };
    const answer = await call(isAdministrator ? 'backup.restore' : 'backup.restoreToNewDesk', request);
    // The desk may have locked by now, taking this dialog with it.
    if (!answer.ok && !useShell.getState().app.operator && isAdministrator)
      toast('bad', answer.failure.message);
    return answer;
  };
  const done = (): void => {
    onRestored?.();
    goTo('desk');
    toast(
      'good',
      `The backup is restored. Sign in ${keepsOperators ? 'as usual' : 'as you did when it was made'}.`,
    );
  };
  return (
    <FormDialog
      title="Restore this backup?"
      action={form.busy ? 'Restoring…' : 'Restore it'}
      danger
      wide
      incomplete={!sure}
      form={form}
      send={send}
      onDone={done}
      onClose={onClose}
    >
      <p>{about}</p>
      {kept.length > 0 && (
        <Notice tone="good" title="What is kept">
          {kept.map((line) => (
            <p key={line}>{line}</p>
          ))}
        </Notice>
      )}
      <Notice
        tone={undone.length ? 'warn' : 'info'}
        title={undone.length ? 'What is undone or lost' : 'Nothing is undone'}
      >
        {undone.map((line) => (
          <p key={line}>{line}</p>
        ))}
      </Notice>
      {numberQuestions.map(({ scheme, first, last, known }) => (
        <TextField
          key={first + last}
          label={`Last card number issued under ${scheme}`}
          hint={`${known ? `It had reached ${inGroupsOfFour(known)} at least. ` : ''}If unsure, give one a little higher: those between are skipped. Type “none” if ${known ? 'that was the last' : 'no card has been issued'}.`}
          {...form.bind(first + last)}
        />
      ))}
      <Choice label="I have read this" checked={sure} onChange={setSure} />
      <WorkingBanner />
    </FormDialog>
  );
}

export function RestoreDialog({
  onRestored,
  onClose,
}: Pick<ConfirmProps, 'onRestored' | 'onClose'>): ReactNode {
  const form = useForm({ passphrase: '' });
  const [preview, setPreview] = useState<RestorePreview>();
  if (preview)
    return (
      <Confirm
        preview={preview}
        passphrase={form.values.passphrase}
        onRestored={onRestored}
        onClose={onClose}
      />
    );
  const look = async (): Promise<void> =>
    setPreview((await form.submit((values) => call('backup.preview', values)))?.value);
  return (
    <Dialog
      title="Restore a backup"
      action={form.busy ? 'Reading…' : 'Choose the file'}
      disabled={form.busy || !form.values.passphrase}
      onAction={look}
      onClose={onClose}
    >
      {form.failure}
      <p>You will see when it was made, and what it would undo, before anything changes.</p>
      <TextField label="The backup’s passphrase" type="password" {...form.bind('passphrase')} />
      <WorkingBanner />
    </Dialog>
  );
}
