import type { CardView } from '../../../shared/ipc/cards/types';
import type { CardRecord } from '../../register/card-record';

export function viewOf({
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
  cancelledAt,
  reason,
}: CardRecord): CardView {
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
    cancelledAt,
    reason,
  };
}
