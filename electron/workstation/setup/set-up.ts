import { existsSync } from 'node:fs';
import { toHex } from '../../../shared/bytes';
import { Failure } from '../../../shared/errors';
import { secureRandom } from '../../crypto/random';
import { newOperator, putOperator } from '../../keys/operators';
import { requireStrong } from '../../keys/passphrase';
import { Vault } from '../../keys/vault';
import type { Secrets } from '../../keys/vault-contents';
import { removeWhenFree } from '../../storage/renames';
import type { Premises } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { hasVault, openLiveIssuer, openRegister } from '../accounts/sign-in';
import { homePath } from '../data/home';
import { requireNotBranch } from '../data/standing';

const USUAL_IDLE_MINUTES = 10;

/** Makes the vault and its first administrator. With `imported` keys, a register that outlived its vault opens again. */
export async function setUp(
  premises: Premises,
  name: string,
  passphrase: string,
  imported?: Secrets,
): Promise<LiveIssuer> {
  const { home, passphraseCost } = premises;
  requireNotBranch(home);
  if (hasVault(home)) throw new Failure('not-allowed', 'This desk has been set up already. Sign in instead.');
  if (!imported && existsSync(homePath.liveRegister(home))) {
    throw new Failure(
      'bad-input',
      `There is a register here without its vault. Restore a backup, which keeps all that is in it. Otherwise set up from its sealed keys, or move ${homePath.liveRegister(home)} away.`,
    );
  }
  // It would be of another register.
  if (!imported) removeWhenFree(homePath.witness(home));
  const operator = newOperator(name, 'administrator');
  requireStrong(passphrase);
  const secrets = imported ?? { registerKey: toHex(secureRandom(32)), keySets: [] };
  // Keys that do not open the register must not become its vault.
  if (existsSync(homePath.liveRegister(home))) await (await openRegister(premises, secrets, true)).close();
  const vault = Vault.create(
    homePath.vault(home),
    { ...secrets, operators: [], idleMinutes: USUAL_IDLE_MINUTES, setupFinished: false, unloggedSignIns: [] },
    passphraseCost,
  );
  await putOperator(vault, operator, passphrase);
  return openLiveIssuer(premises, vault, operator, 'setting the desk up', {
    isNewDesk: true,
    dateIsRight: true,
  });
}
