import { concat, fromHex, toWire, type Hex } from '../../shared/bytes';
import { CARD_LEVEL, type KeyType } from '../../shared/card/image';
import { KeyNumber } from '../../shared/citizen/profile';
import { Failure } from '../../shared/errors';
import type { Scheme } from '../../shared/scheme/scheme';
import type { CardKey } from '../crypto/card-key';
import { derive } from './derive';
import type { KeySet } from './keyring';
import type { PinKeys } from './pin-keys';

function slotKey(set: KeySet, master: Uint8Array, type: KeyType, uid: Hex, aid: Hex, keyNo: number): CardKey {
  return derive(set, master, type, concat(fromHex(uid), toWire(aid), [keyNo], set.systemId));
}

export function cardLevelKey(set: KeySet, uid: Hex): CardKey {
  return slotKey(set, set.card, '3des', uid, CARD_LEVEL, KeyNumber.master);
}

/** Every key of one card, by application and key number. */
export function keysOfCard(
  set: KeySet,
  scheme: Scheme,
  uid: Hex,
  pinKeys?: PinKeys,
): (aid: Hex, keyNo: number) => CardKey {
  return (aid, keyNo) => {
    if (aid === CARD_LEVEL) return cardLevelKey(set, uid);
    const service = scheme.services.find((candidate) => candidate.aid === aid);
    const type = service?.cipher ?? '3des';
    if (keyNo === KeyNumber.pin) {
      if (!pinKeys) throw new Failure('bad-cardholder', 'This card needs a PIN, and none was given.');
      return pinKeys[type];
    }
    if (service?.key !== 'proprietary') {
      return slotKey(set, keyNo === KeyNumber.master ? set.application : set.write, type, uid, aid, keyNo);
    }
    const master = set.proprietary(service.usid);
    if (!master)
      throw new Failure(
        'no-live-keys',
        `${service.name} has no key of its own yet. An administrator must add one.`,
      );
    return slotKey(set, master, type, uid, aid, keyNo);
  };
}
