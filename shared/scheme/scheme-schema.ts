import * as z from 'zod';
import type { StoredFormat } from '../schemas';
import { checkScheme } from './consistency';
import { schemeShape } from './scheme-shape';

export const schemeSchema = schemeShape.superRefine((scheme, context) =>
  checkScheme(scheme, (path, message) => context.addIssue({ code: 'custom', path, message })),
);

export const SCHEME_FORMAT: StoredFormat<z.infer<typeof schemeSchema>> = {
  id: 'cardwright-scheme',
  version: 1,
  noun: 'scheme',
  body: schemeSchema,
};

/** The first problem at each place in a draft, by its path joined with dots. */
export function problemsOf(draft: unknown): Map<string, string> {
  const issues = schemeSchema.safeParse(draft).error?.issues ?? [];
  return new Map(issues.map(({ path, message }) => [path.join('.'), message] as const).reverse());
}
