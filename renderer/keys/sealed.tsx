import { FolderOpen } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { KeysView } from '../../shared/ipc/keys/types';
import { announceSaved, toast } from '../app/store';
import { call } from '../bridge';
import { Choice, TextField } from '../components/fields';
import { FileButton, MAX_JSON_BYTES, uploadOf, type Upload } from '../components/FileButton';
import { FormDialog, NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';
import { NotInBackups } from './NotInBackups';

export function SealedFileChoice({
  file,
  onChange,
}: {
  file?: Upload;
  onChange(file: Upload): void;
}): ReactNode {
  return (
    <div className="row">
      <FileButton
        small
        icon={FolderOpen}
        onFile={async (chosen) => onChange(await uploadOf(chosen, MAX_JSON_BYTES))}
      >
        Choose a sealed key file
      </FileButton>
      <span>{file?.name}</span>
    </div>
  );
}

export function ExportKeys({ onClose }: { onClose(): void }): ReactNode {
  const form = useForm(NEW_PASSPHRASE);
  return (
    <FormDialog
      title="Export the keys, sealed"
      action="Save the sealed file"
      form={form}
      send={({ passphrase }) => call('keys.export', { passphrase })}
      onDone={(path) => announceSaved(Promise.resolve(path))}
      onClose={onClose}
    >
      <p>
        For a second desk, or as a backup. Whoever has both the file and its passphrase has every key in the
        vault, so keep the two apart.
      </p>
      <NotInBackups />
      <NewPassphrase form={form} label="Passphrase for the file" />
    </FormDialog>
  );
}

export function ImportKeys({ view, onClose }: { view: KeysView; onClose(): void }): ReactNode {
  const [lostToken, setLostToken] = useState<string>();
  const failing = new Set(
    view.versions.flatMap(({ problem, inToken = {} }) => (problem ? Object.values(inToken) : [])),
  );
  const form = useForm({ passphrase: '' });
  const [file, setFile] = useState<Upload>();
  return (
    <FormDialog
      title="Import sealed keys"
      action="Import"
      incomplete={!file}
      form={form}
      send={({ passphrase }) => call('keys.import', { file: file!, passphrase, lostToken })}
      onDone={() => toast('good', 'This desk now has every key in the file.')}
      onClose={onClose}
    >
      <p>Versions that this desk lacks are added. None that it has is replaced.</p>
      <SealedFileChoice file={file} onChange={setFile} />
      <TextField label="The file’s passphrase" type="password" {...form.bind('passphrase')} />
      {[...failing].map((label) => (
        <Choice
          key={label}
          label={`The token “${label}” is lost: put its keys back in the vault`}
          hint="The file must be from before they were moved there."
          checked={lostToken === label}
          onChange={(isLost) => setLostToken(isLost ? label : undefined)}
        />
      ))}
    </FormDialog>
  );
}
