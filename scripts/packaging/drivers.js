import { readdirSync } from 'node:fs';
import { Arch } from 'electron-builder';

/**
 * A package without these would install, start, and then find no reader or register.
 * @param {string} folder
 * @param {string} platform As Node names it.
 * @param {string} arch
 */
export function requireDrivers(folder, platform, arch) {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((path) =>
    path.replaceAll('\\', '/'),
  );
  const needs = {
    'PC/SC': `/${platform}_${arch}/koffi.node`,
    SQLite: `/prebuilds/${platform}-${arch}.node`,
  };
  for (const [what, ending] of Object.entries(needs))
    if (!files.some((path) => path.endsWith(ending)))
      throw new Error(
        `This package has no ${what} driver for ${platform} ${arch}. Build it on that system, after an “npm ci” that includes optional packages.`,
      );
}

/**
 * electron-builder's afterPack hook.
 * @param {import('electron-builder').AfterPackContext} context
 */
export default function afterPack({ appOutDir, electronPlatformName, arch }) {
  requireDrivers(appOutDir, electronPlatformName, Arch[arch]);
}
