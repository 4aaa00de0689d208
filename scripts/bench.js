import { join } from 'node:path';
import { NATIVE_PACKAGES } from './npm-packages.js';
import { ROOT } from './run.js';
import { runWithDisplay } from './system-packages.js';

await import('./build.js');
const { build } = await import('esbuild');
const outfile = join(ROOT, '.cache', 'bench.cjs');
await build({
  entryPoints: [join(ROOT, 'e2e', 'bench', 'main.js')],
  outfile,
  bundle: true,
  platform: 'node',
  external: [...NATIVE_PACKAGES, 'pg-native', '@playwright/test'],
  logLevel: 'warning',
});
runWithDisplay(['--expose-gc', outfile, ...process.argv.slice(2)]);
