import { Failure } from '../../shared/errors';
import type { Scheme } from '../../shared/scheme/scheme';
import type { Issuer } from '../workstation/accounts/issuer';
import { LiveIssuer } from '../workstation/accounts/live-issuer';
import { requireAccess } from '../workstation/accounts/require-access';
import { schemeById } from '../workstation/schemes/published';
import { schemeOutsideRegister } from '../workstation/schemes/scheme-file';
import type { Run } from './command';

/** Opens the register only if the scheme can be nowhere else. */
export async function schemeForReading(run: Run, name: string): Promise<Scheme> {
  const found = schemeOutsideRegister(name);
  if (found) return found;
  if (run.options.practice || run.options.operator) return schemeById(await run.openIssuer(), name);
  throw new Failure(
    'bad-input',
    `There is no scheme or file called “${name}”. For a published scheme, add --operator or --practice.`,
  );
}

/** What live cards hold is for an administrator to decide, so anyone else is held to what has been published. */
export async function schemeForCards(issuer: Issuer, name: string): Promise<Scheme> {
  const unpublished = schemeOutsideRegister(name);
  if (unpublished && issuer instanceof LiveIssuer) requireAccess(issuer.operator.role, 'administrator');
  return unpublished ?? schemeById(issuer, name);
}
