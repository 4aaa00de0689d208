import * as z from 'zod';
import { anyImageSchema } from '../../card/any-image';
import type { CardImage } from '../../card/image';
import type { Dump } from '../../dumps/dump';
import { hexBytes } from '../../schemas';
import { channel } from '../channel';
import { VERDICT_HEADLINES, type CardVerdict } from '../checking/types';
import { none, object, reply, savedPath, typed, upload } from '../payloads';
import type { InspectedCard, Trace } from './types';

const verification = object({
  verdict: z.enum(Object.keys(VERDICT_HEADLINES) as CardVerdict[]),
  isSuspended: z.boolean().optional(),
  isHalfChanged: z.boolean().optional(),
  advice: typed,
});

export const INSPECT_CHANNELS = {
  'inspect.card': channel('anyone', none, reply<InspectedCard>()),
  /** The same, but the trace of the last operation stays. */
  'inspect.unasked': channel('anyone', none, reply<InspectedCard>()),
  'inspect.withPin': channel('clerk', typed, reply<InspectedCard>()),
  'inspect.file': channel('anyone', upload, reply<Dump>()),
  'inspect.registered': channel('clerk', hexBytes(), reply<CardImage | undefined>()),
  'inspect.saveImage': channel('anyone', anyImageSchema, savedPath),
  'inspect.saveReport': channel(
    'anyone',
    object({ image: anyImageSchema, masked: z.boolean(), verification: verification.optional() }),
    savedPath,
  ),

  'trace.last': channel('anyone', none, reply<Trace | undefined>()),
  'trace.save': channel('anyone', none, savedPath),
};
