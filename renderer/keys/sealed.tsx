import { FolderOpen } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { announceSaved, toast } from '../app/store';
import { call } from '../bridge';
import { TextField } from '../components/fields';
import { FileButton, MAX_JSON_BYTES, uploadOf, type Upload } from '../components/FileButton';
import { FormDialog, NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';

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
        For a second desk, or as a backup. Whoever has both the file and its passphrase has every key, so keep
        the two apart.
      </p>
      <NewPassphrase form={form} label="Passphrase for the file" />
    </FormDialog>
  );
}

export function ImportKeys({ onClose }: { onClose(): void }): ReactNode {
  const form = useForm({ passphrase: '' });
  const [file, setFile] = useState<Upload>();
  return (
    <FormDialog
      title="Import sealed keys"
      action="Import"
      incomplete={!file}
      form={form}
      send={({ passphrase }) => call('keys.import', { file: file!, passphrase })}
      onDone={() => toast('good', 'This desk now has every key in the file.')}
      onClose={onClose}
    >
      <p>Versions that this desk lacks are added. None that it has is replaced.</p>
      <SealedFileChoice file={file} onChange={setFile} />
      <TextField label="The file’s passphrase" type="password" {...form.bind('passphrase')} />
    </FormDialog>
  );
}
