import { existsSync } from 'node:fs';
import { fromStored } from '../../../shared/schemas';
import { builtInScheme } from '../../../shared/scheme/built-in';
import type { Scheme } from '../../../shared/scheme/scheme';
import { SCHEME_FORMAT } from '../../../shared/scheme/scheme-schema';
import { readJson } from '../../storage/text-file';

/** Undefined for a name that can only be a published scheme's. */
export function schemeOutsideRegister(nameOrPath: string): Scheme | undefined {
  return (
    builtInScheme(nameOrPath) ??
    (existsSync(nameOrPath) ? fromStored(SCHEME_FORMAT, readJson(nameOrPath), nameOrPath) : undefined)
  );
}
