import { findRuntime } from '../../electron/cli/runtime';
import { ROOT } from './cli';

/** A first download is slow, and should not count against a test. */
export default function fetchElectron() {
  findRuntime(ROOT, console.log);
}
