import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ROOT } from '../run.js';
import { requireDrivers } from './drivers.js';

const HOME = '/opt/cardwright';
const PROFILE = '/etc/apparmor.d/cardwright';

const DEPENDS = [
  'libc6 (>= 2.34)',
  'libgtk-3-0t64 | libgtk-3-0',
  'libnss3',
  'libasound2t64 | libasound2',
  'libgbm1',
  'libpcsclite1',
  'pcscd',
];

const DESKTOP_ENTRY = `[Desktop Entry]
Type=Application
Name=Cardwright
Comment=Issue and inspect citizen cards
Exec=${HOME}/cardwright
Icon=cardwright
Categories=Office;
StartupWMClass=Cardwright
`;

/** From 24.04, Ubuntu lets only a program with such a profile make the namespace that Chromium's sandbox needs. */
const APPARMOR_PROFILE = `abi <abi/4.0>,
include <tunables/global>

profile cardwright ${HOME}/cardwright flags=(unconfined) {
  userns,
}
`;

/** An older AppArmor cannot parse the profile, and has no need of it. */
const AFTER_INSTALL = `#!/bin/sh
set -e
if [ "$1" = configure ] && [ -e "$DPKG_ROOT/etc/apparmor.d/abi/4.0" ]; then
  cp "$DPKG_ROOT${HOME}/apparmor-profile" "$DPKG_ROOT${PROFILE}"
  [ -n "$DPKG_ROOT" ] || apparmor_parser --replace ${PROFILE} || true
fi
`;

const AFTER_REMOVAL = `#!/bin/sh
set -e
if [ "$1" = remove ] && [ -e "$DPKG_ROOT${PROFILE}" ]; then
  [ -n "$DPKG_ROOT" ] || apparmor_parser --remove ${PROFILE} || true
  rm "$DPKG_ROOT${PROFILE}"
fi
`;

/**
 * @param {string} folder The unpacked application, with its command line.
 * @param {string} output
 * @param {{ version: string, compression?: string }} options
 */
export function buildDeb(folder, output, { version, compression = 'xz' }) {
  requireDrivers(folder, 'linux', 'x64');
  const { description, author } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const control = {
    Package: 'cardwright',
    Version: version,
    Architecture: 'amd64',
    Section: 'utils',
    Priority: 'optional',
    Maintainer: author,
    Depends: DEPENDS.join(', '),
    Description: description,
  };
  const root = mkdtempSync(join(tmpdir(), 'cardwright-deb-'));
  const place = (/** @type {string} */ path) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  try {
    cpSync(folder, place(HOME), { recursive: true, verbatimSymlinks: true });
    cpSync(join(ROOT, 'assets', 'icon.svg'), place('/usr/share/icons/hicolor/scalable/apps/cardwright.svg'));
    // It does nothing until IT enables it.
    cpSync(
      join(ROOT, 'assets', 'cardwright-office.service'),
      place('/usr/lib/systemd/system/cardwright-office.service'),
    );
    symlinkSync(`../..${HOME}/bin/cardwright`, place('/usr/bin/cardwright'));
    writeFileSync(place('/usr/share/applications/cardwright.desktop'), DESKTOP_ENTRY);
    writeFileSync(place(`${HOME}/apparmor-profile`), APPARMOR_PROFILE);
    writeFileSync(
      place('DEBIAN/control'),
      Object.entries(control)
        .map((field) => `${field.join(': ')}\n`)
        .join(''),
    );
    writeFileSync(place('DEBIAN/postinst'), AFTER_INSTALL, { mode: 0o755 });
    writeFileSync(place('DEBIAN/postrm'), AFTER_REMOVAL, { mode: 0o755 });
    execFileSync('chmod', ['-R', 'u+rwX,go+rX,go-w', root]);
    execFileSync('dpkg-deb', ['--root-owner-group', `-Z${compression}`, '--build', root, output]);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
