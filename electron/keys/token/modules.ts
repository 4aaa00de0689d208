// PKCS#11 starts a module, and logs in to a token, once for a whole process. So these outlive any sign-in.
import { existsSync } from 'node:fs';
import type { PKCS11 } from 'pkcs11js';
import { messageOf } from '../../../shared/errors';
import { listed } from '../../../shared/words';
import { driver } from './driver';
import { lastTryKept, PinRefused, tokenFault, unavailable } from './failures';
import { TokenSession } from './session';

export interface Login {
  module: string;
  label: string;
  pin: string;
}

interface Started {
  library: PKCS11;
  /** By label. */
  logins: Map<string, { pin: string; session: TokenSession }>;
}

const started = new Map<string, Started>();

function start(module: string): Started {
  const { PKCS11, CKF_OS_LOCKING_OK } = driver();
  if (!existsSync(module))
    throw unavailable(`The token’s PKCS#11 module, ${module}, is not on this computer.`);
  const library = new PKCS11();
  try {
    library.load(module);
  } catch (error) {
    throw unavailable(`${module} could not be loaded as a PKCS#11 module (${messageOf(error)}).`);
  }
  try {
    library.C_Initialize({ flags: CKF_OS_LOCKING_OK });
  } catch (error) {
    // It may have been started under another of its paths.
    if (messageOf(error) !== 'CKR_CRYPTOKI_ALREADY_INITIALIZED')
      throw unavailable(
        `The PKCS#11 module ${module} would not start (${messageOf(error)}). Check its own settings.`,
      );
  }
  if (!started.size) process.once('exit', stopModules);
  const fresh: Started = { library, logins: new Map() };
  started.set(module, fresh);
  return fresh;
}

/**
 * Ends every login. After any fault this is the one sure way back, and some modules see a token come or go only as
 * they start. All are stopped, since two paths may name one library, which would then reuse the other's handles.
 */
export function stopModules(): void {
  for (const { library } of started.values()) {
    try {
      library.C_Finalize();
    } catch {
      // It is started afresh either way.
    }
  }
  started.clear();
  process.off('exit', stopModules);
}

function tokensIn(library: PKCS11): { slot: Buffer; label: string; flags: number }[] {
  return library.C_GetSlotList(true).flatMap((slot) => {
    try {
      const { label, flags } = library.C_GetTokenInfo(slot);
      return flags & driver().CKF_TOKEN_INITIALIZED
        ? { slot, label: label.replace(/[ \0]+$/, ''), flags }
        : [];
    } catch {
      // Another slot's trouble is not ours.
      return [];
    }
  });
}

/** By label, since a slot's number may change. */
function findToken(library: PKCS11, label: string): { slot: Buffer; flags: number } {
  const tokens = tokensIn(library);
  const [found, twin] = tokens.filter((token) => token.label === label);
  if (twin) throw unavailable(`Two tokens are called “${label}”. Disconnect or rename one of them.`);
  if (found) return found;
  const others = tokens.length
    ? ` Its module finds only ${listed(tokens.map((token) => `“${token.label}”`))}.`
    : '';
  throw unavailable(
    `The token “${label}” cannot be found. Check that it is connected and switched on.${others}`,
  );
}

function refusalOf(error: unknown, library: PKCS11, label: string): unknown {
  const code = messageOf(error);
  if (!code.startsWith('CKR_PIN_')) return error;
  if (code === 'CKR_PIN_LOCKED') return new PinRefused(lockedWords(label));
  if (code === 'CKR_PIN_EXPIRED')
    return new PinRefused(
      `The PIN of the token “${label}” has expired. Change it with the token’s own tools.`,
    );
  const flags = tokensIn(library).find((token) => token.label === label)?.flags ?? 0;
  const warning =
    flags & driver().CKF_USER_PIN_FINAL_TRY
      ? 'One more wrong PIN will lock it'
      : 'A few wrong PINs may lock it';
  return new PinRefused(`The token “${label}” refused that PIN. ${warning}.`, true);
}

function lockedWords(label: string): string {
  return `The token “${label}” is locked, after too many wrong PINs. Its security officer must unlock it.`;
}

/** The session that this very PIN has opened, if there is one. */
export function sessionIfOpen({ module, label, pin }: Login): TokenSession | undefined {
  const login = started.get(module)?.logins.get(label);
  return login?.pin === pin ? login.session : undefined;
}

/** Tries the PIN once. Only one that a person has just typed may use up a token's last try. */
export function logIn({ module, label, pin }: Login, source: 'typed' | 'saved'): TokenSession {
  const p11 = driver();
  try {
    const known = started.get(module);
    // A token that is logged in takes any PIN without looking at it.
    if (source === 'typed' || known?.logins.has(label)) stopModules();
    else if (known && !tokensIn(known.library).some((token) => token.label === label)) stopModules();
    const { library, logins } = started.get(module) ?? start(module);
    const { slot, flags } = findToken(library, label);
    if (flags & p11.CKF_USER_PIN_LOCKED) throw new PinRefused(lockedWords(label));
    if (flags & p11.CKF_USER_PIN_FINAL_TRY && source === 'saved') throw lastTryKept(label);
    const handle = library.C_OpenSession(slot, p11.CKF_SERIAL_SESSION);
    try {
      library.C_Login(handle, p11.CKU_USER, pin);
    } catch (error) {
      throw refusalOf(error, library, label);
    }
    const session = new TokenSession(library, slot, handle, label);
    logins.set(label, { pin, session });
    return session;
  } catch (error) {
    stopModules();
    throw tokenFault(label, error);
  }
}
