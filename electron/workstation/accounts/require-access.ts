import { Failure } from '../../../shared/errors';
import { allows, type Access, type Role } from '../../../shared/ipc/access';

export function requireAccess(role: Role | undefined, access: Access): void {
  if (allows(role, access)) return;
  throw role
    ? new Failure(
        'not-allowed',
        `This takes ${access === 'supervisor' ? 'a supervisor or ' : ''}an administrator.`,
      )
    : new Failure('sign-in', 'Sign in first.');
}
