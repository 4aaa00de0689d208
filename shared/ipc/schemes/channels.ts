import * as z from 'zod';
import type { Scheme } from '../../scheme/scheme';
import { schemeSchema } from '../../scheme/scheme-schema';
import { channel } from '../channel';
import { id, none, nothing, reply, savedPath, upload } from '../payloads';
import type { IntegratorSheet, PublishedVersion } from './types';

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
  'scheme.publish': channel('administrator', schemeSchema, reply<Scheme>()),
};
