import { join } from 'node:path';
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
  external: ['libsql', 'pg-native', '@playwright/test'],
  logLevel: 'warning',
});
runWithDisplay(['--expose-gc', outfile, ...process.argv.slice(2)]);
