import { useState, type ReactNode } from 'react';
import { BEFORE_MOVING, movableVersions } from '../../shared/ipc/keys/places';
import type { KeysView, TokenView } from '../../shared/ipc/keys/types';
import { toast } from '../app/store';
import { call } from '../bridge';
import { Choice, SelectField, TextField } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Notice } from '../components/status';

/** With a `token`, its PIN is given again, or its module changed. */
export function ConnectToken({ token, onClose }: { token?: TokenView; onClose(): void }): ReactNode {
  const form = useForm({ module: token?.module ?? '', label: token?.label ?? '', pin: '' });
  const send = (values: typeof form.values): ReturnType<typeof call<'keys.connectToken'>> => {
    // So that a second press of Enter cannot spend another try on the same PIN.
    form.set({ pin: '' });
    return call('keys.connectToken', {
      ...values,
      module: values.module === token?.module ? '' : values.module,
    });
  };
  return (
    <FormDialog
      title={token ? `The token “${token.label}”` : 'Connect a token'}
      action="Connect"
      incomplete={!form.values.pin}
      form={form}
      send={send}
      onDone={() => toast('good', 'The token is ready.')}
      onClose={onClose}
    >
      <TextField
        label="PKCS#11 module"
        hint="The whole path of the .dll or .so file from the token’s supplier. It is run as a program, so give only one that you trust."
        {...form.bind('module')}
      />
      {!token && (
        <TextField
          label="Token label"
          hint="As it was set up, with the same capitals."
          {...form.bind('label')}
        />
      )}
      <TextField
        label="User PIN"
        type="password"
        autoFocus={Boolean(token?.module)}
        hint="Tried once, then kept in the vault. A few wrong tries may lock the token."
        {...form.bind('pin')}
      />
    </FormDialog>
  );
}

export function KeepProviderKeys(choice: { checked: boolean; onChange(checked: boolean): void }): ReactNode {
  return (
    <Choice
      label="Keep providers’ keys in the vault"
      hint="The check key and services’ keys. Once in a token, they can never be given to a provider from here."
      {...choice}
    />
  );
}

export function MoveToToken({ view, onClose }: { view: KeysView; onClose(): void }): ReactNode {
  const versions = movableVersions(view).map(({ version }) => String(version));
  const labels = view.tokens.filter(({ state }) => state === 'ready').map(({ label }) => label);
  const form = useForm({ version: versions[0]!, token: labels[0]! });
  const [keepProviderKeys, setKeepProviderKeys] = useState(false);
  return (
    <FormDialog
      title="Move a version into a token"
      action="Move the keys"
      danger
      wide
      form={form}
      send={({ version, token }) =>
        call('keys.moveToToken', { version: Number(version), place: { token, keepProviderKeys } })
      }
      onDone={() => toast('good', `Version ${form.values.version} is in the token.`)}
      onClose={onClose}
    >
      <div className="field-grid">
        <SelectField
          label="Version"
          options={versions.map((version) => [version, version])}
          {...form.bind('version')}
        />
        <SelectField label="Token" options={labels.map((label) => [label, label])} {...form.bind('token')} />
      </div>
      <KeepProviderKeys checked={keepProviderKeys} onChange={setKeepProviderKeys} />
      <Notice tone="warn" title="A key cannot be moved back out">
        {BEFORE_MOVING.map((words) => (
          <p key={words}>{words}</p>
        ))}
      </Notice>
    </FormDialog>
  );
}
