import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Failure } from '../../shared/errors';

const SET_USER_ID = 0o4000;

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/**
 * From 24.04, Ubuntu keeps Chromium's sandbox from programs that have neither an AppArmor profile nor a helper owned by
 * root, and Electron then aborts. The sandbox is never turned off to get round that.
 */
export function requireSandbox(
  executable: string,
  { system = '/', isRoot = process.getuid?.() === 0 } = {},
): void {
  if (isRoot || textOf(join(system, 'proc/sys/kernel/apparmor_restrict_unprivileged_userns')).trim() !== '1')
    return;
  const profiles = join(system, 'etc/apparmor.d');
  if (
    existsSync(profiles) &&
    readdirSync(profiles).some((name) => textOf(join(profiles, name)).includes(executable))
  )
    return;
  const helper = join(dirname(executable), 'chrome-sandbox');
  const stats = statSync(helper, { throwIfNoEntry: false });
  if (stats?.uid === 0 && stats.mode & SET_USER_ID) return;
  const quoted = `'${helper.replaceAll("'", `'\\''`)}'`;
  throw new Failure(
    'bad-input',
    `This system does not let the window start its sandbox. Run this once, and then start Cardwright again:\n\n  sudo chown root ${quoted} && sudo chmod 4755 ${quoted}\n`,
  );
}
