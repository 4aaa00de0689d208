/** Each role may do all that the one before it may. */
export const ROLES = ['clerk', 'supervisor', 'administrator'] as const;
export type Role = (typeof ROLES)[number];

/** `anyone` needs no sign-in. */
export type Access = 'anyone' | Role;

export interface Operator {
  id: string;
  name: string;
  role: Role;
}

export function allows(role: Role | undefined, access: Access): boolean {
  return access === 'anyone' || (role !== undefined && ROLES.indexOf(role) >= ROLES.indexOf(access));
}

export const SHORTEST_PASSPHRASE = 12;
