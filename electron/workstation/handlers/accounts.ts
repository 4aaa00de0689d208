import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/contract';
import { unsealKeys } from '../../keys/key-export';
import {
  newOperator,
  operatorById,
  putOperator,
  removeOperator,
  requireName,
  setRole,
} from '../../keys/operators';
import { canonicalCode, newRecoveryCode, setRecoveryCode } from '../../keys/recovery';
import type { Vault } from '../../keys/vault';
import { announcing, type Context } from '../context';
import { uploadedJson } from '../host';
import { recover, requireAccess, setUp, signIn, unlockVault } from '../live-desk';
import { issueTestCard } from '../test-card';

export function accountHandlers(context: Context): HandlersOf<'session' | 'setup' | 'operators'> {
  const { host, session, station } = context;
  const administer = async (what: string, change: (vault: Vault) => unknown): Promise<void> => {
    const { live } = session;
    await live.administer(what, () => change(live.vault));
  };
  const nameOf = (id: string): string => operatorById(session.live.vault, id).name;
  return {
    'session.enter': announcing(context, (mode) => session.enter(mode)),
    'session.signIn': announcing(context, ({ name, passphrase }) =>
      session.signIn(() => signIn(host, name, passphrase)),
    ),
    'session.signOut': announcing(context, () => session.enter(session.mode)),
    'session.active': () => session.noteActivity(),
    'session.recover': announcing(context, ({ code, name, passphrase }) =>
      session.signIn(() => recover(host, code, name, passphrase)),
    ),
    'session.changePassphrase': async ({ current, passphrase }) => {
      const { operator } = session.live;
      await unlockVault(host, operator.name, current);
      await administer('own passphrase', (vault) => putOperator(vault, operator, passphrase));
    },

    'setup.begin': announcing(context, ({ name, passphrase, keys }) =>
      session.signIn(async () =>
        setUp(
          host,
          name,
          passphrase,
          keys && (await unsealKeys(uploadedJson(keys.file), keys.file.name, keys.passphrase)),
        ),
      ),
    ),
    'setup.newRecoveryCode': () => (session.live.offeredRecoveryCode = newRecoveryCode()),
    'setup.confirmRecoveryCode': announcing(context, async (typed) => {
      const { live } = session;
      if (!live.offeredRecoveryCode || canonicalCode(typed) !== canonicalCode(live.offeredRecoveryCode)) {
        throw new Failure('bad-input', 'That is not the code that was shown. Check your copy.');
      }
      await administer('new recovery code', (vault) => setRecoveryCode(vault, typed));
      live.offeredRecoveryCode = undefined;
    }),
    'setup.testCard': () => {
      const { live } = session;
      return station.operate('Issuing a test card', (link) =>
        issueTestCard(live, link, session.choices.scheme, (progress) => host.emit('progress', progress)),
      );
    },
    'setup.finish': announcing(context, () => session.live.vault.save({ setupFinished: true })),
    'setup.setIdleMinutes': announcing(context, async (idleMinutes) => {
      await administer(`idle lock: ${idleMinutes} minutes`, (vault) => vault.save({ idleMinutes }));
      session.noteActivity();
    }),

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
    'operators.setRole': announcing(context, ({ id, role }) =>
      administer(`role changed: ${nameOf(id)}, ${role}`, (vault) => setRole(vault, id, role)),
    ),
    'operators.remove': (id) => {
      if (id === session.live.operator.id)
        throw new Failure('bad-input', 'You cannot remove yourself. Another administrator can.');
      return administer(`operator removed: ${nameOf(id)}`, (vault) => removeOperator(vault, id));
    },
  };
}
