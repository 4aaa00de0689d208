import { Failure } from '../../../shared/errors';
import type { ACCOUNT_CHANNELS } from '../../../shared/ipc/accounts/channels';
import type { HandlersOf } from '../../../shared/ipc/channel';
import {
  newOperator,
  operatorById,
  putOperator,
  removeOperator,
  requireName,
  setRole,
} from '../../keys/operators';
import type { Vault } from '../../keys/vault';
import { announcing } from '../app/app-view';
import type { Parts } from '../parts';
import { requireAccess } from './require-access';
import { recover, signIn, unlockVault } from './sign-in';

export function accountHandlers(parts: Parts): HandlersOf<typeof ACCOUNT_CHANNELS> {
  const { host, session } = parts;
  const administer = async (what: string, change: (vault: Vault) => unknown): Promise<void> => {
    const { live } = session;
    await live.administer(what, () => change(live.vault));
  };
  const nameOf = (id: string): string => operatorById(session.live.vault, id).name;
  return {
    'session.enter': announcing(parts, (mode) => session.enter(mode)),
    'session.signIn': announcing(parts, ({ name, passphrase, dateIsRight }) =>
      session.signIn(() => signIn(host, name, passphrase, dateIsRight)),
    ),
    'session.signOut': announcing(parts, () => session.enter(session.mode)),
    'session.active': () => session.noteActivity(),
    'session.recover': announcing(parts, ({ code, name, passphrase }) =>
      session.signIn(() => recover(host, code, name, passphrase)),
    ),
    'session.changePassphrase': async ({ current, passphrase }) => {
      const { operator } = session.live;
      await unlockVault(host, operator.name, current);
      await administer('own passphrase', (vault) => putOperator(vault, operator, passphrase));
    },

    'operators.list': () => session.live.vault.contents.operators,
    'operators.add': ({ name, role, passphrase }) =>
      administer(`operator added: ${requireName(name)}, ${role}`, (vault) =>
        putOperator(vault, newOperator(name, role), passphrase),
      ),
    'operators.resetPassphrase': async ({ id, passphrase }) => {
      const { vault, operator } = session.live;
      const target = operatorById(vault, id);
      // Otherwise a supervisor could take over an account above their own.
      if (target.role !== 'clerk') requireAccess(operator.role, 'administrator');
      await administer(`passphrase reset: ${target.name}`, () => putOperator(vault, target, passphrase));
    },
    'operators.setRole': announcing(parts, ({ id, role }) =>
      administer(`role changed: ${nameOf(id)}, ${role}`, (vault) => setRole(vault, id, role)),
    ),
    'operators.remove': (id) => {
      if (id === session.live.operator.id)
        throw new Failure('bad-input', 'You cannot remove yourself. Another administrator can.');
      return administer(`operator removed: ${nameOf(id)}`, (vault) => removeOperator(vault, id));
    },
  };
}
