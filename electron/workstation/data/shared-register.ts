import { Failure } from '../../../shared/errors';
import { countRows } from '../../register/copy';
import { moveOrJoin } from '../../register/move';
import { openPostgres, type Server } from '../../register/postgres';
import { Register } from '../../register/register';
import { removeWhenFree } from '../../storage/renames';
import type { Premises } from '../accounts/issuer';
import { LiveIssuer } from '../accounts/live-issuer';
import { homePath } from './home';
import { witnessIn } from './witness-file';

/** The same operator and keys, on the shared register. The server's details go into the vault only once they work. */
export async function shareRegister(
  premises: Premises,
  issuer: LiveIssuer,
  server: Server,
): Promise<LiveIssuer> {
  const { registerKey } = issuer.keyring;
  const witness = witnessIn(premises.home);
  const register = new Register(await openPostgres(server), registerKey, witness);
  try {
    // A desk that cannot reach its old server has nothing of its own to bring, and may only join.
    if (issuer.offline && !(await countRows(register.db, 'audit')))
      throw new Failure(
        'bad-input',
        'That database is empty. Restore a backup first, and then move it there.',
      );
    await issuer.register.audit.settle();
    const how = await moveOrJoin(issuer.offline ? register.db : issuer.register.db, register.db, registerKey);
    // The log of a register that is joined is another chain.
    if (how === 'joined') witness.note({ head: undefined });
    await register.audit.record(issuer.actor(), {
      action: 'administered',
      detail: `shared register: ${how}`,
    });
    issuer.vault.save({ server });
    return new LiveIssuer(premises, issuer.vault, issuer.operator.id, register);
  } catch (error) {
    await register.close();
    throw error;
  }
}

/** Once the server has them, cardholders left in the desk's own file would be missed by any later erasure. */
export function dropOwnRegister({ home }: Premises): void {
  removeWhenFree(homePath.liveRegister(home));
}
