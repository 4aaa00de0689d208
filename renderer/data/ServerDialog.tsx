import { FolderOpen } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ServerView } from '../../shared/ipc/data/types';
import { toast } from '../app/store';
import { call } from '../bridge';
import { TextField } from '../components/fields';
import { FileButton } from '../components/FileButton';
import { FormDialog, useForm } from '../components/form';

const MAX_CERTIFICATE_BYTES = 100_000;

export function ServerDialog({ server, onClose }: { server?: ServerView; onClose(): void }): ReactNode {
  const form = useForm({
    host: '',
    database: 'cardwright',
    user: '',
    password: '',
    ...server,
    port: String(server?.port ?? 5432),
  });
  const [certificate, setCertificate] = useState<{ name: string; text: string }>();
  const choose = async (file: File): Promise<void> =>
    setCertificate({ name: file.name, text: await file.slice(0, MAX_CERTIFICATE_BYTES).text() });
  const isPem = !certificate || certificate.text.includes('-----BEGIN CERTIFICATE-----');
  return (
    <FormDialog
      title="Use a shared register"
      action={form.busy ? 'Connecting…' : 'Connect'}
      wide
      incomplete={!isPem || !Object.values(form.values).every((value) => value.trim())}
      form={form}
      send={({ port, ...rest }) =>
        call('server.connect', { ...rest, port: Number(port) || 0, certificate: certificate?.text })
      }
      onDone={() => toast('good', 'This desk now uses the shared register.')}
      onClose={onClose}
    >
      <p>
        An empty PostgreSQL database is filled from this desk’s register, which is then removed from this
        computer. One that other desks use already is joined.
      </p>
      <div className="field-grid three">
        <TextField label="Server" {...form.bind('host')} />
        <TextField label="Port" inputMode="numeric" {...form.bind('port')} />
        <TextField label="Database" {...form.bind('database')} />
        <TextField label="User" {...form.bind('user')} />
        <TextField label="Password" type="password" hint="Kept in the vault." {...form.bind('password')} />
      </div>
      <div className="row">
        <FileButton small icon={FolderOpen} onFile={choose}>
          Choose a certificate
        </FileButton>
        <span className={isPem ? 'small muted' : 'small field-error'}>
          {!certificate
            ? 'TLS is always used. Choose your own authority’s certificate, if the server’s is from one.'
            : isPem
              ? certificate.name
              : `${certificate.name} is not a PEM certificate.`}
        </span>
      </div>
    </FormDialog>
  );
}
