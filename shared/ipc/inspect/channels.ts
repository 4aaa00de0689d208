import * as z from 'zod';
import { anyImageSchema } from '../../card/any-image';
import type { CardImage } from '../../card/image';
import type { Dump } from '../../dumps/dump';
import { hexBytes } from '../../schemas';
import { channel } from '../channel';
import { none, object, reply, savedPath, typed, upload } from '../payloads';
import type { Trace } from './types';

export const INSPECT_CHANNELS = {
  'inspect.card': channel('anyone', none, reply<CardImage>()),
  'inspect.withPin': channel('clerk', typed, reply<CardImage>()),
  'inspect.file': channel('anyone', upload, reply<Dump>()),
  'inspect.registered': channel('clerk', hexBytes(), reply<CardImage | undefined>()),
  'inspect.saveImage': channel('anyone', anyImageSchema, savedPath),
  'inspect.saveReport': channel('anyone', object({ image: anyImageSchema, masked: z.boolean() }), savedPath),

  'trace.last': channel('anyone', none, reply<Trace | undefined>()),
  'trace.save': channel('anyone', none, savedPath),
};
