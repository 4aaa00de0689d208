import { channel } from '../channel';
import { none, nothing, reply } from '../payloads';
import type { AppView } from './types';

export const APP_CHANNELS = {
  'app.view': channel('anyone', none, reply<AppView>()),
  'app.stopWork': channel('anyone', none, nothing),
};
