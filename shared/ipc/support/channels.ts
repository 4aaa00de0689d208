import { channel } from '../channel';
import { none, reply, savedPath } from '../payloads';
import type { ProbeResult, ReaderFinding } from './types';

export const SUPPORT_CHANNELS = {
  'help.checkReader': channel('anyone', none, reply<ReaderFinding[]>()),
  'help.selfTest': channel('clerk', none, reply<ProbeResult[]>()),
  'help.saveSelfTest': channel('anyone', none, savedPath),
  'help.saveBundle': channel('anyone', none, savedPath),
};
