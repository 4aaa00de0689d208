import { UserRoundPlus } from 'lucide-react';
import { createElement, useState, type ReactNode } from 'react';
import { allows, ROLES, type Operator, type Role } from '../../shared/ipc/access';
import { capitalised } from '../../shared/words';
import { toast, useAnswer, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { SelectField, TextField } from '../components/fields';
import { FormDialog, NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';
import { Panel } from '../components/layout';

const ROLE_OPTIONS = ROLES.map((role) => [role, capitalised(role)] as const);
const POWERS: Record<Role, string> = {
  clerk: 'Issues, changes, replaces and cancels cards.',
  supervisor: 'Also wipes cards, exports and erases records, and reads the audit log.',
  administrator: 'Also manages schemes, keys, operators and backups.',
};

interface DialogProps {
  onClose(): void;
}

function RoleField({ value, onChange }: { value: string; onChange(role: string): void }): ReactNode {
  return (
    <SelectField
      label="Role"
      value={value}
      options={ROLE_OPTIONS}
      hint={POWERS[value as Role]}
      onChange={onChange}
    />
  );
}

function Add({ onClose }: DialogProps): ReactNode {
  const form = useForm({ name: '', role: 'clerk', ...NEW_PASSPHRASE });
  return (
    <FormDialog
      title="Add an operator"
      action="Add"
      form={form}
      onClose={onClose}
      send={({ name, role, passphrase }) => call('operators.add', { name, role: role as Role, passphrase })}
    >
      <TextField label="Name" {...form.bind('name')} />
      <RoleField {...form.bind('role')} />
      <NewPassphrase form={form} label="Their passphrase" />
    </FormDialog>
  );
}

function Reset({ operator: { id, name }, onClose }: DialogProps & { operator: Operator }): ReactNode {
  const form = useForm(NEW_PASSPHRASE);
  return (
    <FormDialog
      title={`Reset ${name}’s passphrase`}
      action="Reset it"
      form={form}
      send={({ passphrase }) => call('operators.resetPassphrase', { id, passphrase })}
      onDone={() => toast('good', `${name} can sign in with the new passphrase.`)}
      onClose={onClose}
    >
      <NewPassphrase form={form} label="New passphrase" />
    </FormDialog>
  );
}

function ChangeRole({
  operator: { id, name, role },
  onClose,
}: DialogProps & { operator: Operator }): ReactNode {
  const form = useForm({ role });
  return (
    <FormDialog
      title={`Change ${name}’s role`}
      action="Change it"
      form={form}
      send={(values) => call('operators.setRole', { id, ...values })}
      onClose={onClose}
    >
      <RoleField {...form.bind('role')} />
    </FormDialog>
  );
}

function Remove({ operator: { id, name }, onClose }: DialogProps & { operator: Operator }): ReactNode {
  const form = useForm({});
  return (
    <FormDialog
      title={`Remove ${name}?`}
      action="Remove"
      danger
      form={form}
      send={() => call('operators.remove', id)}
      onClose={onClose}
    >
      <p>
        They are signed out at once, at any branch too, and will no longer be able to sign in. If they could
        have copied the folder that has the vault, make a new key version too.
      </p>
    </FormDialog>
  );
}

const ACTIONS = { 'Reset passphrase': Reset, 'Change role': ChangeRole, Remove };

export function Operators(): ReactNode {
  const me = useShell((state) => state.app.operator)!;
  const [operators = [], reload] = useAnswer('operators.list');
  const [open, setOpen] = useState<'add' | [action: keyof typeof ACTIONS, operator: Operator]>();
  const isAdministrator = allows(me.role, 'administrator');
  const close = (): void => {
    setOpen(undefined);
    reload();
  };
  const actionsFor = ({ id, role }: Operator): (keyof typeof ACTIONS)[] => {
    if (id === me.id) return [];
    return isAdministrator
      ? ['Reset passphrase', 'Change role', 'Remove']
      : role === 'clerk'
        ? ['Reset passphrase']
        : [];
  };
  const add = isAdministrator && (
    <Button small icon={UserRoundPlus} onClick={() => setOpen('add')}>
      Add an operator
    </Button>
  );
  return (
    <Panel title="Operators" actions={add}>
      <table>
        <thead>
          <tr>
            <th>Name</th>
            <th>Role</th>
            <td />
          </tr>
        </thead>
        <tbody>
          {operators.map((operator) => (
            <tr key={operator.id}>
              <th scope="row">
                {operator.name} {operator.id === me.id && <span className="muted">(you)</span>}
              </th>
              <td>{capitalised(operator.role)}</td>
              <td className="table-actions">
                {actionsFor(operator).map((action) => (
                  <Button key={action} kind="link" onClick={() => setOpen([action, operator])}>
                    {action}
                  </Button>
                ))}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {open === 'add' && <Add onClose={close} />}
      {Array.isArray(open) && createElement(ACTIONS[open[0]], { operator: open[1], onClose: close })}
    </Panel>
  );
}
