// The unit tests, and then the MSI and its command line, on Windows Node under Wine.
import { ensureNpmPackages } from './npm-packages.js';
import { run } from './run.js';
import { ensureSystemPackages } from './system-packages.js';

ensureNpmPackages();
const { MSI_PACKAGES } = await import('./packaging/msi.js');
ensureSystemPackages(['wine', 'wine64', 'gcc-mingw-w64-x86-64-win32', ...MSI_PACKAGES]);
await import('./bundle.js');
run(process.execPath, [
  'node_modules/@playwright/test/cli.js',
  'test',
  '--config',
  'e2e/windows',
  ...process.argv.slice(2),
]);
