import { useState, type ReactNode } from 'react';
import { ask, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Choice, TextField } from '../components/fields';
import { FormDialog, NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';
import { Page, Panel } from '../components/layout';
import { PlainForm } from '../components/PlainForm';
import { RestoreDialog } from '../data/RestoreDialog';

function RecoverDialog({ onClose }: { onClose(): void }): ReactNode {
  const form = useForm({ code: '', name: '', ...NEW_PASSPHRASE });
  return (
    <FormDialog
      title="Use the recovery code"
      action="Recover"
      form={form}
      send={({ code, name, passphrase }) => call('session.recover', { code, name, passphrase })}
      onClose={onClose}
    >
      <p>
        This makes you an administrator, and uses the code up. If an administrator can still sign in, ask them
        to reset your passphrase instead.
      </p>
      <TextField label="Recovery code" {...form.bind('code')} />
      <TextField label="Your name" {...form.bind('name')} />
      <NewPassphrase form={form} label="New passphrase" />
    </FormDialog>
  );
}

export function SignIn(): ReactNode {
  const { branch, deskName } = useShell((state) => state.app);
  const form = useForm({ name: '', passphrase: '' });
  const [recovering, setRecovering] = useState(false);
  const [restoring, setRestoring] = useState(false);
  const [dateIsRight, setDateIsRight] = useState(false);
  const signIn = (): unknown =>
    form.submit(async (values) => {
      const answer = await call('session.signIn', { ...values, dateIsRight });
      if (!answer.ok && answer.failure.code !== 'clock') form.set({ passphrase: '' });
      return answer;
    });
  return (
    <Page
      title="Sign in"
      lead={`${branch ? deskName : 'The desk'} is locked. Cards can be inspected without signing in.`}
      narrow
    >
      <Panel>
        <PlainForm onSubmit={signIn}>
          {form.failure}
          {form.failureCode === 'clock' && (
            <Choice
              label="That is today’s date"
              hint="If it is not, correct the computer’s clock and sign in again."
              checked={dateIsRight}
              onChange={setDateIsRight}
            />
          )}
          <TextField label="Name" autoFocus {...form.bind('name')} />
          <TextField label="Passphrase" type="password" {...form.bind('passphrase')} />
          <div className="row spread">
            <Button kind="primary" type="submit" disabled={form.busy}>
              Sign in
            </Button>
            {(!branch || branch.isMarked) && (
              <Button kind="link" onClick={() => setRecovering(true)}>
                Use the recovery code
              </Button>
            )}
          </div>
        </PlainForm>
      </Panel>
      <div className="row spread">
        <Button kind="link" onClick={() => ask('session.enter', 'practice')}>
          Switch to practice
        </Button>
        {!branch && (
          <Button
            kind={form.failureCode === 'damaged' ? 'primary' : 'link'}
            onClick={() => setRestoring(true)}
          >
            Restore a damaged desk
          </Button>
        )}
      </div>
      {restoring && <RestoreDialog onRestored={form.clearFailure} onClose={() => setRestoring(false)} />}
      {recovering && <RecoverDialog onClose={() => setRecovering(false)} />}
    </Page>
  );
}
