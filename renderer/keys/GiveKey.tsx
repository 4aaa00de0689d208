import { Printer } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import {
  cannotBeGiven,
  type GivenComponent,
  type KeysView,
  type ProviderRole,
} from '../../shared/ipc/keys/types';
import { inGroupsOfFour } from '../../shared/words';
import { ask, toast } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { SelectField } from '../components/fields';
import { NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';
import { Facts } from '../components/layout';
import { Notice } from '../components/status';
import { printOut } from '../printing/print';
import type { KeyRow } from './MakeKeys';

function whatItOpens({ role, name }: KeyRow): string {
  return role === 'check'
    ? 'Whoever has this key can tell whether a card is ours. It reads and changes nothing, but they could make a card that other terminals with the check key would accept.'
    : `Whoever has this key can read, change and delete everything in ${name} on every card, including a balance and anything there that is behind the PIN. They can also lock us out of it. It opens no other service.`;
}

function ComponentFacts({
  name,
  component: { key, hex, check },
}: {
  name: string;
  component: GivenComponent;
}): ReactNode {
  return (
    <>
      <p className="recovery-code mono">{inGroupsOfFour(hex)}</p>
      <Facts
        plain
        rows={[
          ['Its check value', check],
          ['Key', `${name}, version ${key.version}`],
          ['The whole key’s check value', `${key.check} (${key.cipher === 'aes' ? 'AES' : '3DES'})`],
          ['System id', key.systemId || 'None'],
        ]}
      />
    </>
  );
}

/** One custodian at a time, with a blank page between them. */
function Components({ name, of, onClose }: { name: string; of: number; onClose(): void }): ReactNode {
  const [number, setNumber] = useState(1);
  const [shown, setShown] = useState<GivenComponent>();
  const close = (): void => void call('keys.endSplit').then(onClose);
  const next = async (): Promise<void> => {
    if (!shown) return setShown(await ask('keys.nextComponent'));
    if (number === of) return close();
    setShown(undefined);
    setNumber(number + 1);
  };
  const title = `Component ${number} of ${of}`;
  const page = shown && (
    <article className="stack">
      <h1>{title}</h1>
      <ComponentFacts name={name} component={shown} />
      <p>Keep this page to yourself. The key is the XOR of all {of} components.</p>
    </article>
  );
  return (
    <Dialog
      key={`${number} ${!shown}`}
      title={title}
      action={shown ? 'Hide it' : 'Show it'}
      dismiss="Stop"
      wide
      onAction={next}
      onClose={close}
    >
      {shown ? (
        <>
          <ComponentFacts name={name} component={shown} />
          <div className="row">
            <Button small icon={Printer} onClick={() => printOut(page, 'a4')}>
              Print
            </Button>
            <span className="small muted">Write it down or print it. It is not shown again.</span>
          </div>
        </>
      ) : (
        <p>Only custodian {number} should be able to see the screen.</p>
      )}
    </Dialog>
  );
}

export function GiveKey({
  view,
  rows,
  onClose,
}: {
  view: KeysView;
  rows: KeyRow[];
  onClose(): void;
}): ReactNode {
  const form = useForm({
    ...NEW_PASSPHRASE,
    role: rows[0]!.role as string,
    version: String(view.versions[0]!.version),
    as: '2',
  });
  const [isSplit, setIsSplit] = useState(false);
  const row = rows.find(({ role }) => role === form.values.role)!;
  const given = { role: row.role as ProviderRole, version: Number(form.values.version) };
  const of = Number(form.values.as);
  const token = view.versions.find(({ version }) => version === given.version)?.inToken?.[row.role];
  const send = async (): Promise<void> => {
    if (of) return setIsSplit(Boolean(await form.submit(() => call('keys.split', { ...given, of }))));
    const saved = await form.submit(({ passphrase }) => call('keys.giveSealed', { ...given, passphrase }));
    if (!saved?.value) return;
    onClose();
    toast('good', `Saved as ${saved.value}`);
  };
  if (isSplit) return <Components name={row.name} of={of} onClose={onClose} />;
  return (
    <Dialog
      title="Give a provider a key"
      action={of ? 'Show the components' : 'Save the sealed file'}
      disabled={form.busy || Boolean(token)}
      wide
      onAction={send}
      onClose={onClose}
    >
      {form.failure}
      <div className="field-grid three">
        <SelectField
          label="Key"
          options={rows.map(({ role, name }) => [role, name])}
          {...form.bind('role')}
        />
        <SelectField
          label="Version"
          options={view.versions.map(({ version }) => [String(version), String(version)])}
          {...form.bind('version')}
        />
        <SelectField
          label="Give it as"
          options={[
            ['2', '2 components'],
            ['3', '3 components'],
            ['sealed', 'A sealed file'],
          ]}
          {...form.bind('as')}
          onChange={(as) => form.set({ as, ...NEW_PASSPHRASE })}
        />
      </div>
      {token ? (
        <Notice tone="info" title="This key cannot be given">
          <p>{cannotBeGiven(token)}</p>
        </Notice>
      ) : (
        <Notice tone="warn" title="A key cannot be taken back">
          <p>{whatItOpens(row)}</p>
          <p>This is recorded in the audit log.</p>
        </Notice>
      )}
      {!of && !token && (
        <div className="field-grid">
          <NewPassphrase form={form} label="Passphrase for the file" />
        </div>
      )}
    </Dialog>
  );
}
