import { channel } from '../channel';
import { none, reply } from '../payloads';
import type { AppView } from './types';

export const APP_CHANNELS = {
  'app.view': channel('anyone', none, reply<AppView>()),
};
