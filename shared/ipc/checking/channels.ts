import { channel } from '../channel';
import { none, nothing } from '../payloads';

export const CHECKING_CHANNELS = {
  /** While it is on, each card that is presented is verified, and `station.view` has the verdict. */
  'checking.start': channel('clerk', none, nothing),
  'checking.stop': channel('anyone', none, nothing),
};
