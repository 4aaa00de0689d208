import * as z from 'zod';
import { SIMULATED_CHIPS } from '../../card/chips';
import { channel } from '../channel';
import { id, none, nothing, object, reply } from '../payloads';
import type { StationView } from './types';

export const READER_CHANNELS = {
  'station.view': channel('anyone', none, reply<StationView>()),
  'station.chooseReader': channel('anyone', z.string().max(200), nothing),
  'station.readAgain': channel('anyone', none, nothing),
  'station.stop': channel('anyone', none, nothing),

  'tray.add': channel('anyone', object({ chip: z.enum(SIMULATED_CHIPS), withItso: z.boolean() }), nothing),
  'tray.lay': channel('anyone', id, nothing),
  'tray.lift': channel('anyone', none, nothing),
  'tray.discard': channel('anyone', id, nothing),
};
