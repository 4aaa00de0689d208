import * as z from 'zod';
import type { ClassicImage } from '../../classic/image';
import type { ClassicKey } from '../../classic/keys';
import type { Worked } from '../../tools/calculators';
import { channel } from '../channel';
import { none, nothing, object, reply, typed } from '../payloads';

export const CLASSIC_CHANNELS = {
  'classic.read': channel('anyone', none, reply<ClassicImage>()),
  'classic.keys': channel('administrator', none, reply<Omit<ClassicKey, 'key'>[]>()),
  'classic.setKeys': channel('administrator', z.string().max(20_000), nothing),
  'classic.mfPassword': channel('anyone', object({ keyA: typed, keyB: typed }), reply<Worked>()),
};
