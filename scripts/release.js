import { run } from './run.js';

await import('./build.js');
run(process.execPath, [
  'node_modules/electron-builder/cli.js',
  '--publish',
  'never',
  ...process.argv.slice(2),
]);
