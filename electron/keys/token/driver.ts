import { createRequire } from 'node:module';
import type * as Pkcs11 from 'pkcs11js';
import { NO_TOKEN_DRIVER } from '../../../shared/ipc/keys/types';
import { unavailable } from './failures';

let loaded: typeof Pkcs11 | undefined;

/** pkcs11js is compiled as it is installed, and may be absent. So nothing loads it until a token is wanted. */
export function driver(): typeof Pkcs11 {
  try {
    return (loaded ??= createRequire(__filename)('pkcs11js') as typeof Pkcs11);
  } catch {
    throw unavailable(NO_TOKEN_DRIVER);
  }
}

/** Whether `driver` is likely to work, without loading it. */
export function hasDriver(): boolean {
  try {
    return Boolean(createRequire(__filename).resolve('pkcs11js/build/Release/pkcs11.node'));
  } catch {
    return false;
  }
}
