import * as z from 'zod';
import { channel } from '../channel';
import { id, nothing } from '../payloads';
import { themeSchema } from './types';

export const SETTINGS_CHANNELS = {
  'app.setTheme': channel('anyone', themeSchema, nothing),
  'app.setMasked': channel('anyone', z.boolean(), nothing),
  'app.setDeskName': channel('administrator', z.string().trim().max(40), nothing),
  'app.chooseScheme': channel('clerk', id, nothing),
};
