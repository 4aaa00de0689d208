import type { ClassicKey } from '../../../shared/classic/keys';
import type { Issuer } from '../accounts/issuer';
import type { Host } from '../host';

/** A reader is given a Classic's keys in clear, and they are the same on every card, so most branches get none. */
export function classicKeysFor(host: Pick<Host, 'mayHaveKeys'>, issuer: Issuer | undefined): ClassicKey[] {
  return issuer && (issuer.practice || host.mayHaveKeys()) ? issuer.keyring.classicKeys : [];
}
