import type { FailureCode } from '../../shared/errors';
import { ACTIONS, CARD_CANCELLED, type AuditEntry } from '../../shared/ipc/audit/types';
import { REASONS, type Reason } from '../../shared/ipc/cards/types';

/** The log keeps a failure's code, which is the same in every release. */
const FAILURES: Partial<Record<FailureCode | typeof CARD_CANCELLED, string>> = {
  [CARD_CANCELLED]: 'it had been cancelled',
  'bad-input': 'what was entered was not right',
  'no-live-keys': 'this desk lacked its keys',
  'token-away': 'the token with its keys could not be used',
  'token-pin': 'the token with its keys needed its PIN again',
  'unsuitable-card': 'the card did not allow it',
  'bad-cardholder': 'the details needed correcting',
  'card-fault': 'it answered wrongly',
  'card-lost': 'it left the reader',
  'no-room': 'it had too little memory',
  'not-desfire': 'it was not a DESFire',
  'number-used': 'its number was taken',
  'other-holder': 'it was someone else’s',
  'other-scheme': 'it was another scheme’s',
  'random-uid': 'it had a random UID',
  'unknown-card-key': 'its card key was not known',
  'others-data': 'it would have overwritten what others wrote',
  conflict: 'another desk had changed the record',
  reader: 'the reader failed',
  stopped: 'it was stopped',
};

export function whatHappened({ action, detail }: AuditEntry): string {
  const words =
    action === 'cancelled' || action === 'closed'
      ? (REASONS[detail as Reason]?.toLowerCase() ?? detail)
      : action === 'failed'
        ? (FAILURES[detail as FailureCode] ?? detail.replaceAll('-', ' '))
        : detail;
  return ACTIONS[action] + (words && `: ${words}`);
}
