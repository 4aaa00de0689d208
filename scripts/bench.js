import { join } from 'node:path';
import { ROOT, run } from './run.js';

await import('./build.js');
const { build } = await import('esbuild');
const outfile = join(ROOT, '.cache', 'bench.cjs');
await build({
  entryPoints: [join(ROOT, 'e2e', 'bench', 'main.js')],
  outfile,
  bundle: true,
  platform: 'node',
  external: ['libsql', 'pg-native'],
  logLevel: 'warning',
});
run(process.execPath, [outfile, ...process.argv.slice(2)]);
