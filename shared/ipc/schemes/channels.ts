import * as z from 'zod';
import type { Scheme } from '../../scheme/scheme';
import { schemeSchema } from '../../scheme/scheme-schema';
import { channel } from '../channel';
import { id, none, nothing, reply, savedPath, upload } from '../payloads';
import type { IntegratorSheet, PublishedVersion, Review } from './types';

/** From a `Review`: the version that it compared with, and the keys of the changes that were confirmed. */
const reviewed = z.strictObject({
  over: z.int().optional(),
  confirmed: z.array(z.string().max(200)).max(10_000),
});
export type Reviewed = z.infer<typeof reviewed>;

export const SCHEME_CHANNELS = {
  'scheme.templates': channel('administrator', none, reply<Scheme[]>()),
  'scheme.versions': channel('clerk', id, reply<PublishedVersion[]>()),
  'scheme.draft': channel('administrator', none, z.string().optional()),
  'scheme.saveDraft': channel(
    'administrator',
    z
      .string()
      .max(2 ** 20)
      .optional(),
    nothing,
  ),
  'scheme.import': channel('administrator', upload, reply<Scheme>()),
  'scheme.export': channel('supervisor', schemeSchema, savedPath),
  'scheme.sheet': channel('clerk', schemeSchema, reply<IntegratorSheet>()),
  'scheme.exportSheet': channel('clerk', schemeSchema, savedPath),
  'scheme.review': channel('administrator', schemeSchema, reply<Review>()),
  'scheme.publish': channel(
    'administrator',
    schemeSchema.safeExtend({ reviewed: reviewed.optional() }),
    reply<Scheme>(),
  ),
};
