import { Dices } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { GENERATED_IN_TOKEN } from '../../shared/ipc/keys/places';
import { isProviderRole, SCHEME_KEY_ROLES, type KeyRole, type KeysView } from '../../shared/ipc/keys/types';
import { ask } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { SelectField, TextField } from '../components/fields';
import { useForm } from '../components/form';
import { Badge, Notice } from '../components/status';
import { ComponentDialog } from './ComponentDialog';
import { KeepProviderKeys } from './token-dialogs';

const SCHEME_KEYS: Record<(typeof SCHEME_KEY_ROLES)[number], [name: string, purpose: string]> = {
  card: ['Card key', 'Adds and removes applications'],
  application: ['Application key', 'Adds and removes files'],
  write: ['Write key', 'Changes what files hold'],
  pin: ['PIN key', 'Turns a PIN into a card’s key'],
};

const OTHER_KEYS: Partial<Record<KeyRole, string>> = {
  transport: 'Opens the supplier’s cards',
  check: 'Shows a terminal that a card is ours',
};

export interface KeyRow {
  role: KeyRole;
  name: string;
  purpose: string;
  /** The check value of the key in use, if there is one. */
  stored?: string;
}

export function keyRows({ versions: [current], extraRoles, transportCheck }: KeysView): KeyRow[] {
  return [
    ...SCHEME_KEY_ROLES.map((role) => ({ role, name: SCHEME_KEYS[role][0], purpose: SCHEME_KEYS[role][1] })),
    ...extraRoles.map((extra) => ({
      ...extra,
      purpose: OTHER_KEYS[extra.role] ?? 'This service’s own key',
    })),
  ].map((row) => ({ ...row, stored: row.role === 'transport' ? transportCheck : current?.checks[row.role] }));
}

interface Props {
  view: KeysView;
  /** The keys on offer. Those with none stored must be made; so must the scheme's four, if they are among them. */
  rows: KeyRow[];
  onChange(): void;
  onStored(): void;
}

export function MakeKeys({ view, rows, onChange, onStored }: Props): ReactNode {
  const { pending, versions, tokens } = view;
  const [entering, setEntering] = useState<KeyRow>();
  const form = useForm({ systemId: versions[0]?.systemId ?? '' });
  const isNewVersion = rows.some(({ role }) => role === 'card');
  const due = rows.filter(({ role, stored }) => !pending[role]?.check && (!stored || role in SCHEME_KEYS));
  const generable = due.map(({ role }) => role).filter((role) => role !== 'transport' && !pending[role]);
  const ready = Object.keys(pending).length > 0 && !due.some(({ role }) => role in SCHEME_KEYS);
  const [chosenToken, setChosenToken] = useState<string>();
  const [keepProviderKeys, setKeepProviderKeys] = useState(false);
  const token = chosenToken ?? (versions[0] ? versions[0].inToken?.card : tokens[0]?.label) ?? '';
  const hasPlace = tokens.length > 0 && rows.some(({ role }) => role !== 'transport');
  /** The token makes its own as it is stored, so there is no check value yet. */
  const isLeftToToken = (role: KeyRole): boolean =>
    Boolean(token) && pending[role]?.of === 0 && !(keepProviderKeys && isProviderRole(role));
  const store = async (): Promise<unknown> =>
    (await form.submit((values) => call('keys.store', { ...values, place: { token, keepProviderKeys } }))) &&
    onStored();

  const state = ({ role, stored }: KeyRow): ReactNode => {
    const making = pending[role];
    if (isLeftToToken(role)) return <Badge tone="good">The token will generate it</Badge>;
    if (making?.check) return <Badge tone="good">Made: {making.check}</Badge>;
    if (making) return <Badge tone="warn">{`${making.components.length} of ${making.of} entered`}</Badge>;
    return <Badge>{stored && !(role in SCHEME_KEYS) ? `Stays ${stored}` : 'Not set'}</Badge>;
  };
  return (
    <>
      {form.failure}
      <table>
        <thead>
          <tr>
            <th>Master key</th>
            <th>Check value</th>
            <td />
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.role}>
              <th scope="row">
                {row.name} <span className="small muted">{row.purpose}</span>
              </th>
              <td>{state(row)}</td>
              <td className="table-actions">
                {!pending[row.role] && row.role !== 'transport' && (
                  <Button kind="link" onClick={() => ask('keys.generate', [row.role]).then(onChange)}>
                    Generate
                  </Button>
                )}
                {!pending[row.role]?.check && (
                  <Button kind="link" onClick={() => setEntering(row)}>
                    Enter components
                  </Button>
                )}
                {pending[row.role] && (
                  <Button kind="link" onClick={() => ask('keys.discard', row.role).then(onChange)}>
                    Discard
                  </Button>
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {(isNewVersion || hasPlace) && (
        <div className="field-grid">
          {isNewVersion && (
            <TextField
              label="System id (optional)"
              hint="Up to 4 characters that go into every card’s keys. Terminals need it too."
              {...form.bind('systemId')}
            />
          )}
          {hasPlace && (
            <SelectField
              label="Keep the new keys in"
              value={token}
              options={[
                ['', 'The vault'],
                ...tokens.map(({ label }) => [label, `The token “${label}”`] as const),
              ]}
              onChange={setChosenToken}
            />
          )}
        </div>
      )}
      {token && isNewVersion && (
        <KeepProviderKeys checked={keepProviderKeys} onChange={setKeepProviderKeys} />
      )}
      {rows.some(({ role }) => isLeftToToken(role)) && (
        <Notice tone="warn">
          <p>
            {GENERATED_IN_TOKEN} Nor can it be given to a provider: have custodians enter any key that
            terminals need.
          </p>
        </Notice>
      )}
      <div className="row">
        <Button kind="primary" disabled={!ready || form.busy} onClick={store}>
          {isNewVersion
            ? `Store as version ${view.nextVersion}`
            : `Store in the ${hasPlace && token ? 'token' : 'vault'}`}
        </Button>
        <Button
          icon={Dices}
          disabled={!generable.length}
          onClick={() => ask('keys.generate', generable).then(onChange)}
        >
          Generate the rest
        </Button>
      </div>
      {entering && (
        <ComponentDialog
          {...entering}
          pending={pending[entering.role]}
          onChange={onChange}
          onClose={() => setEntering(undefined)}
        />
      )}
    </>
  );
}
