// The window's tests that `npm test` has no time for.
import './setup.js';
import { runWithDisplay } from './system-packages.js';

await import('./bundle.js');
runWithDisplay([
  'node_modules/@playwright/test/cli.js',
  'test',
  '--project=second-driver',
  '--project=tours',
]);
