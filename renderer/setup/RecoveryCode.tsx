import { useState, type ReactNode } from 'react';
import { ask, toast, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { TextField } from '../components/fields';
import { useForm } from '../components/form';
import { PlainForm } from '../components/PlainForm';

/** The code is hidden while it is typed back, so that it is the written copy that gets checked. */
export function RecoveryCode(): ReactNode {
  const hasCode = useShell((state) => state.app.setup?.hasRecoveryCode);
  const [code, setCode] = useState<string>();
  const [checking, setChecking] = useState(false);
  const form = useForm({ code: '' });
  const confirm = async (): Promise<void> => {
    if (!(await form.submit((values) => call('setup.confirmRecoveryCode', values.code)))) return;
    setCode(undefined);
    setChecking(false);
    form.set({ code: '' });
    toast('good', 'The recovery code is set. Lock your copy away.');
  };

  if (!code) {
    return (
      <>
        <p>
          It opens the vault if every administrator’s passphrase is lost.{' '}
          {hasCode
            ? 'Making a new one cancels the old.'
            : 'Without one, the keys and the register would be lost with them.'}
        </p>
        <div className="row">
          <Button
            kind={hasCode ? 'secondary' : 'primary'}
            onClick={async () => setCode(await ask('setup.newRecoveryCode'))}
          >
            {hasCode ? 'Make a new recovery code' : 'Show a recovery code'}
          </Button>
        </div>
      </>
    );
  }
  if (!checking) {
    return (
      <>
        <p>
          Write it down and keep it in a safe, away from this computer. Whoever holds it can become an
          administrator. It is not shown again.
        </p>
        <p className="recovery-code mono">{code}</p>
        <div className="row">
          <Button kind="primary" onClick={() => setChecking(true)}>
            I have written it down
          </Button>
        </div>
      </>
    );
  }
  return (
    <PlainForm onSubmit={confirm}>
      {form.failure}
      <TextField label="Type the code from your copy" autoFocus {...form.bind('code')} />
      <div className="row">
        <Button kind="primary" type="submit" disabled={form.busy}>
          Check my copy
        </Button>
        <Button kind="quiet" onClick={() => setChecking(false)}>
          Show it again
        </Button>
      </div>
    </PlainForm>
  );
}
