import example from '../../assets/schemes/example.json';
import starter from '../../assets/schemes/starter.json';
import { fromStored } from '../schemas';
import type { Scheme } from './scheme';
import { SCHEME_FORMAT } from './scheme-schema';

export const BUILT_IN_SCHEMES: Scheme[] = [example, starter].map((json) =>
  fromStored(SCHEME_FORMAT, json, json.id),
);

/** A scheme to begin from. `example` has no check key only because the standard's own card has none. */
export function asTemplate(scheme: Scheme): Scheme {
  return builtInScheme(scheme.id) ? { ...scheme, checkKey: true } : scheme;
}

export function builtInScheme(id: string): Scheme | undefined {
  return BUILT_IN_SCHEMES.find((scheme) => scheme.id === id);
}
