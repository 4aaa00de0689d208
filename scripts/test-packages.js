// Builds and installs each package for Linux, and issues a card from it.
import './setup.js';
import { runWithDisplay } from './system-packages.js';

await import('./bundle.js');
runWithDisplay(['node_modules/@playwright/test/cli.js', 'test', '--project=packages']);
