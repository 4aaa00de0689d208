import type { KeyType } from '../../shared/card/image';
import { diversifyWith } from '../crypto/an10922';
import { withVersion, type CardKey } from '../crypto/card-key';
import type { KeySet } from './keyring';
import { enciphererOf, type Master } from './master';

export function derive(set: KeySet, master: Master, type: KeyType, input: Uint8Array): CardKey {
  return withVersion(diversifyWith(enciphererOf(master, type), type, input), set.version);
}
