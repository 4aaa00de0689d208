import { Failure } from '../../shared/errors';
import type { Scheme } from '../../shared/scheme/scheme';
import { schemeOutsideRegister } from '../workstation/schemes/scheme-file';
import type { Run } from './run';

/** Opens the register only if the scheme can be nowhere else. */
export async function schemeForReading(run: Run, name: string): Promise<Scheme> {
  const found = schemeOutsideRegister(name);
  if (found) return found;
  if (run.hasRegister) return run.ask('command.scheme', name);
  throw new Failure(
    'bad-input',
    `There is no scheme or file called “${name}”. For a published scheme, add --operator or --practice.`,
  );
}

/** A scheme from outside the register, or else the name of a published one. */
export function schemeNamed(name: string): Scheme | string {
  return schemeOutsideRegister(name) ?? name;
}
