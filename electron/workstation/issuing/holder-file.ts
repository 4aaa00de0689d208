import { readJson } from '../../storage/text-file';

/** Unchecked: what it must hold depends on the scheme. */
export function loadHolder(path: string): unknown {
  return readJson(path);
}
