import * as z from 'zod';
import { channel } from '../channel';
import type { Issued } from '../issuing/types';
import { credentials, none, nothing, object, reply, sealedKeys, typed } from '../payloads';

export const SETUP_CHANNELS = {
  'setup.begin': channel('anyone', object({ ...credentials, keys: sealedKeys.optional() }), nothing),
  'setup.newRecoveryCode': channel('administrator', none, z.string()),
  'setup.confirmRecoveryCode': channel('administrator', typed, nothing),
  'setup.testCard': channel('administrator', none, reply<Issued>()),
  'setup.finish': channel('administrator', none, nothing),
  'setup.setIdleMinutes': channel('administrator', z.int().min(1).max(120), nothing),
};
