import { randomUUID } from 'node:crypto';
import { Failure, fieldFailure } from '../../shared/errors';
import { tidy } from '../../shared/holder/text';
import type { Operator, Role } from '../../shared/ipc/access';
import { requireStrong } from './passphrase';
import type { Vault } from './vault';

export function sameName(a: string, b: string): boolean {
  return tidy(a).toLowerCase() === tidy(b).toLowerCase();
}

export function operatorById(vault: Vault, id: string): Operator {
  const operator = vault.contents.operators.find((candidate) => candidate.id === id);
  if (!operator) throw new Failure('bad-input', 'That operator has been removed.');
  return operator;
}

export function requireName(typed: string): string {
  const name = tidy(typed);
  if (name && name.length <= 60) return name;
  throw fieldFailure('name', 'Enter a name of up to 60 characters');
}

/** Adds the operator, or gives one who exists this role and passphrase. */
export async function putOperator(
  vault: Vault,
  operator: Operator,
  passphrase: string,
  dropLock?: string,
): Promise<Operator> {
  requireStrong(passphrase);
  const putLock = await vault.newLock(operator.id, operator.name, passphrase);
  const { operators } = vault.contents;
  const others = operators.filter(({ id }) => id !== operator.id);
  if (others.some(({ name }) => sameName(name, operator.name))) {
    throw fieldFailure('name', `There is already an operator called ${operator.name}`);
  }
  const updated =
    others.length < operators.length
      ? operators.map((old) => (old.id === operator.id ? operator : old))
      : [...operators, operator];
  vault.save({ operators: updated }, { putLock, dropLock });
  return operator;
}

export function newOperator(name: string, role: Role): Operator {
  return { id: randomUUID(), name: requireName(name), role };
}

function keepingAnAdministrator(operators: Operator[]): Operator[] {
  if (operators.some(({ role }) => role === 'administrator')) return operators;
  throw new Failure('bad-input', 'The desk must keep an administrator. Add another first.');
}

export function setRole(vault: Vault, id: string, role: Role): void {
  const changed = operatorById(vault, id);
  vault.save({
    operators: keepingAnAdministrator(
      vault.contents.operators.map((operator) => (operator === changed ? { ...operator, role } : operator)),
    ),
  });
}

export function removeOperator(vault: Vault, id: string): void {
  const removed = operatorById(vault, id);
  vault.save(
    {
      operators: keepingAnAdministrator(vault.contents.operators.filter((operator) => operator !== removed)),
    },
    { dropLock: id },
  );
}
