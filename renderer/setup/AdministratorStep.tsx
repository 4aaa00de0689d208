import { useState, type ReactNode } from 'react';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Choice, TextField } from '../components/fields';
import type { Upload } from '../components/FileButton';
import { NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';
import { PlainForm } from '../components/PlainForm';
import { Notice } from '../components/status';
import { RestoreDialog } from '../data/RestoreDialog';
import { SealedFileChoice } from '../keys/sealed';
import { JoinDialog } from '../office/dialogs';

export function AdministratorStep(): ReactNode {
  const form = useForm({ name: '', filePassphrase: '', ...NEW_PASSPHRASE });
  const [importing, setImporting] = useState(false);
  const [file, setFile] = useState<Upload>();
  const [restoring, setRestoring] = useState(false);
  const [joining, setJoining] = useState(false);
  const begin = (): unknown =>
    form.submit(({ name, passphrase, filePassphrase }) =>
      call('setup.begin', {
        name,
        passphrase,
        keys: importing && file ? { file, passphrase: filePassphrase } : undefined,
      }),
    );
  return (
    <>
      <Notice tone="info" title="Is this a branch desk?">
        <div className="row spread">
          <span>With an invitation from head office, there is nothing else to set up here.</span>
          <Button small onClick={() => setJoining(true)}>
            Join a head office
          </Button>
        </div>
      </Notice>
      <PlainForm onSubmit={begin}>
        <p>
          Your passphrase unlocks the vault that holds this desk’s keys. You can add clerks and supervisors
          afterwards.
        </p>
        {form.failure}
        <div className="field-grid three">
          <TextField label="Your name" {...form.bind('name')} />
          <NewPassphrase form={form} />
        </div>
        <Choice
          label="Use keys exported from another desk"
          hint="For a second desk, or to rebuild this one."
          checked={importing}
          onChange={setImporting}
        />
        {importing && (
          <div className="field-grid">
            <SealedFileChoice file={file} onChange={setFile} />
            <TextField label="The file’s passphrase" type="password" {...form.bind('filePassphrase')} />
          </div>
        )}
        <div className="row">
          <Button kind="primary" type="submit" disabled={form.busy || (importing && !file)}>
            Create the vault
          </Button>
          <Button kind="quiet" onClick={() => setRestoring(true)}>
            Restore a backup instead
          </Button>
        </div>
      </PlainForm>
      {joining && <JoinDialog onClose={() => setJoining(false)} />}
      {restoring && <RestoreDialog onClose={() => setRestoring(false)} />}
    </>
  );
}
