// With no arguments, builds this system's installer. `--msi FOLDER` makes the MSI, on Linux, from what Windows built.
import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from './run.js';
import { ensureSystemPackages } from './system-packages.js';

const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const RELEASE = join(ROOT, 'release');
const { platform } = process;
const args = process.argv.slice(2);

async function releaseMsi() {
  const { buildMsi, MSI_PACKAGES } = await import('./packaging/msi.js');
  ensureSystemPackages(MSI_PACKAGES);
  buildMsi(
    args[1] ?? join(RELEASE, 'win-unpacked'),
    join(RELEASE, `cardwright-${version}-win-x64.msi`),
    version,
  );
}

async function releaseThisSystem() {
  const hasCommandLine = platform === 'win32' || platform === 'linux';
  if (hasCommandLine && (Number(process.versions.napi) < 10 || process.arch !== 'x64'))
    throw new Error('An installer carries the Node that builds it, which must be 22.14 or later, for x64.');
  const sharesLibraries = Object.entries(process.config.variables).some(
    ([name, isOn]) => name.startsWith('node_shared') && isOn === true,
  );
  if (hasCommandLine && sharesLibraries)
    throw new Error(
      'This Node needs libraries that an installer would lack. Use the Node project’s own build.',
    );
  run(process.execPath, ['node_modules/electron-builder/cli.js', '--publish', 'never', ...args]);
  const { BOM_FILE } = await import('./bill-of-materials.js');
  const bom = join(RELEASE, `cardwright-${version}-${platform}-${process.arch}.cdx.json`);
  if (!hasCommandLine) return copyFileSync(join(ROOT, 'dist', BOM_FILE), bom);

  const folder = join(RELEASE, platform === 'win32' ? 'win-unpacked' : 'linux-unpacked');
  const { addCommandLine } = await import('./packaging/command-line.js');
  addCommandLine(folder, platform, { path: process.execPath, version: process.versions.node });
  copyFileSync(join(folder, BOM_FILE), bom);
  if (platform === 'win32') return console.log(`Next, on Linux: npm run release -- --msi ${folder}`);
  const { buildDeb } = await import('./packaging/deb.js');
  buildDeb(folder, join(RELEASE, `cardwright-${version}-linux-amd64.deb`), { version });
}

await import('./build.js');
mkdirSync(RELEASE, { recursive: true });
await (args[0] === '--msi' ? releaseMsi() : releaseThisSystem()).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
