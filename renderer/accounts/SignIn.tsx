import { useState, type ReactNode } from 'react';
import { ask } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { TextField } from '../components/fields';
import { FormDialog, NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';
import { Page, Panel } from '../components/layout';
import { PlainForm } from '../components/PlainForm';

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
  const form = useForm({ name: '', passphrase: '' });
  const [recovering, setRecovering] = useState(false);
  const signIn = async (): Promise<void> => {
    if (!(await form.submit((values) => call('session.signIn', values)))) form.set({ passphrase: '' });
  };
  return (
    <Page title="Sign in" lead="The desk is locked. Cards can be inspected without signing in." narrow>
      <Panel>
        <PlainForm onSubmit={signIn}>
          {form.failure}
          <TextField label="Name" autoFocus {...form.bind('name')} />
          <TextField label="Passphrase" type="password" {...form.bind('passphrase')} />
          <div className="row spread">
            <Button kind="primary" type="submit" disabled={form.busy}>
              Sign in
            </Button>
            <Button kind="link" onClick={() => setRecovering(true)}>
              Use the recovery code
            </Button>
          </div>
        </PlainForm>
      </Panel>
      <p>
        <Button kind="link" onClick={() => ask('session.enter', 'practice')}>
          Switch to practice
        </Button>
      </p>
      {recovering && <RecoverDialog onClose={() => setRecovering(false)} />}
    </Page>
  );
}
