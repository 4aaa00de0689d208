import * as z from 'zod';
import { channel } from '../channel';
import { id, none, nothing, object, reply } from '../payloads';
import type { Learning, Moment } from './types';

export const LEARN_CHANNELS = {
  'learn.progress': channel('anyone', none, reply<Learning>()),
  'learn.chooseLearner': channel('anyone', z.string().trim().min(1).max(80), reply<Learning>()),
  /** Enters practice, and sets the tray out for the lesson. */
  'learn.begin': channel('anyone', id, nothing),
  'learn.answer': channel(
    'anyone',
    object({ lesson: id, step: z.int().min(0), option: z.int().min(0) }),
    reply<Learning>(),
  ),
  'learn.complete': channel('anyone', id, reply<Learning>()),
  'learn.walkthrough': channel('anyone', none, reply<Moment[]>()),
};
