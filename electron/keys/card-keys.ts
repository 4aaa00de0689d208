import { concat, fromHex, toWire, type Hex } from '../../shared/bytes';
import { CARD_LEVEL, type KeyType } from '../../shared/card/image';
import { DIRECTORY_AID, KeyNumber } from '../../shared/citizen/profile';
import { Failure } from '../../shared/errors';
import type { Scheme } from '../../shared/scheme/scheme';
import type { CardKey } from '../crypto/card-key';
import { derive } from './derive';
import type { KeySet } from './keyring';
import type { Master } from './master';
import type { PinKeys } from './pin-keys';

export function slotInput(set: KeySet, uid: Hex, aid: Hex, keyNo: number): Uint8Array {
  return concat(fromHex(uid), toWire(aid), [keyNo], set.systemId);
}

function slotKey(set: KeySet, master: Master, type: KeyType, uid: Hex, aid: Hex, keyNo: number): CardKey {
  return derive(set, master, type, slotInput(set, uid, aid, keyNo));
}

export function cardLevelKey(set: KeySet, uid: Hex): CardKey {
  return slotKey(set, set.card, '3des', uid, CARD_LEVEL, KeyNumber.master);
}

export function directoryMasterKey(set: KeySet, uid: Hex): CardKey {
  return slotKey(set, set.application, '3des', uid, DIRECTORY_AID, KeyNumber.master);
}

/** Every key of one card, by application and key number. Each is worked out once, since a token may be slow or go away. */
export function keysOfCard(
  set: KeySet,
  scheme: Scheme,
  uid: Hex,
  pinKeys?: PinKeys,
): (aid: Hex, keyNo: number) => CardKey {
  const workOut = (aid: Hex, keyNo: number): CardKey => {
    if (aid === CARD_LEVEL) return cardLevelKey(set, uid);
    const service = scheme.services.find((candidate) => candidate.aid === aid);
    const type = service?.cipher ?? '3des';
    if (aid === DIRECTORY_AID && keyNo === KeyNumber.check) {
      if (!set.check)
        throw new Failure(
          'no-live-keys',
          'This scheme has a check key, which has not been made yet. An administrator must add it under Settings.',
        );
      return slotKey(set, set.check, type, uid, aid, keyNo);
    }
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
  const known: Record<string, CardKey> = {};
  return (aid, keyNo) => (known[`${aid} ${keyNo}`] ??= workOut(aid, keyNo));
}
