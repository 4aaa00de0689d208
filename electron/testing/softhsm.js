import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Debian's. */
export const SOFTHSM = '/usr/lib/softhsm/libsofthsm2.so';
const ADDON = new URL('../../node_modules/pkcs11js/build/Release/pkcs11.node', import.meta.url);

/** Under CI its absence is a failure, not a reason to leave tests out. */
export const hasSoftHsm =
  process.platform === 'linux' && ((existsSync(SOFTHSM) && existsSync(ADDON)) || Boolean(process.env.CI));

export const TOKEN = { module: SOFTHSM, label: 'County HSM', pin: 'walnut-7391-compass' };

/** A SoftHSM with one token, kept in `folder`. A program reaches it by having `env` when it starts the module. */
export function softHsm(folder) {
  const [tokens, shelf, settings] = ['tokens', 'shelf', 'softhsm2.conf'].map((name) => join(folder, name));
  for (const made of [tokens, shelf]) mkdirSync(made, { recursive: true });
  writeFileSync(settings, `directories.tokendir = ${tokens}\nlog.level = ERROR\n`);
  const env = { SOFTHSM2_CONF: settings };
  const moveAll = (from, to) =>
    readdirSync(from).forEach((name) => renameSync(join(from, name), join(to, name)));
  const addToken = ({ label, pin }) =>
    execFileSync(
      'softhsm2-util',
      ['--init-token', '--free', '--label', label, '--so-pin', 'officer', '--pin', pin],
      {
        env: { ...process.env, ...env },
      },
    );
  addToken(TOKEN);
  return {
    env,
    addToken,
    unplug: () => moveAll(tokens, shelf),
    plugIn: () => moveAll(shelf, tokens),
    /** Leaves a token of the same name with no keys. */
    reset(pin = TOKEN.pin) {
      for (const name of readdirSync(tokens)) rmSync(join(tokens, name), { recursive: true });
      addToken({ ...TOKEN, pin });
    },
  };
}
