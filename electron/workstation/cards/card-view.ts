import type { CardView } from '../../../shared/ipc/cards/types';
import type { CardRecord } from '../../register/card-record';

export function viewOf(card: CardRecord): CardView {
  const { id, uid, chip, status, scheme, holder, keyVersion, pinVersion, holderId } = card;
  const { issuedAt, suspendedAt, cancelledAt, reason, replacing } = card;
  return {
    id,
    uid,
    chip,
    status,
    scheme,
    holder,
    keyVersion,
    pinVersion,
    holderId,
    issuedAt,
    suspendedAt,
    cancelledAt,
    reason,
    replacing,
  };
}
