import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** A path in the developers' material beside the checkout, or undefined in a clone that has none. */
export function material(path) {
  const found = fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
  return existsSync(found) ? found : undefined;
}
