import * as z from 'zod';
import { channel } from '../channel';
import { nothing, savedPath } from '../payloads';

const paper = z.enum(['a4', 'card']);

export const PRINTING_CHANNELS = {
  'print.pdf': channel('anyone', z.string().regex(/^[\w -]{1,80}$/), savedPath),
  'print.paper': channel('anyone', paper, nothing),
};
