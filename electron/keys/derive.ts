import type { KeyType } from '../../shared/card/image';
import { diversify } from '../crypto/an10922';
import { cardKey, withVersion, type CardKey } from '../crypto/card-key';
import type { KeySet } from './keyring';

export function derive(set: KeySet, master: Uint8Array, type: KeyType, input: Uint8Array): CardKey {
  return withVersion(diversify(cardKey(type, master), input), set.version);
}
