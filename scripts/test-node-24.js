// The unit tests on the Node that Electron 45 has, where the register uses its other driver.
import './setup.js';
import { fetchNode } from './other-nodes.js';
import { run } from './run.js';

process.env.NO_SWEEPS = '1';
run(fetchNode('linux').path, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)]);
