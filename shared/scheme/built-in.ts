import example from '../../assets/schemes/example.json';
import starter from '../../assets/schemes/starter.json';
import { fromStored } from '../schemas';
import type { Scheme } from './scheme';
import { SCHEME_FORMAT } from './scheme-schema';

export const BUILT_IN_SCHEMES: Scheme[] = [example, starter].map((json) =>
  fromStored(SCHEME_FORMAT, json, json.id),
);

export function builtInScheme(id: string): Scheme | undefined {
  return BUILT_IN_SCHEMES.find((scheme) => scheme.id === id);
}
