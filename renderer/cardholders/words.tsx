import type { ReactNode } from 'react';
import { dateInWords, localDate } from '../../shared/dates';
import type { FailureCode } from '../../shared/errors';
import { fullName, type Cardholder } from '../../shared/holder/cardholder';
import { ACTIONS, type AuditEntry } from '../../shared/ipc/audit/types';
import type { CardStatus } from '../../shared/ipc/cards/types';
import { Button } from '../components/Button';
import { Badge, type Tone } from '../components/status';
import { openHolder } from './store';

const STATES: Record<CardStatus, [string, Tone?]> = {
  issued: ['In use', 'good'],
  writing: ['Half-written', 'warn'],
  amending: ['Half-changed', 'warn'],
  cancelled: ['Cancelled', 'bad'],
  blanked: ['Wiped'],
};

export function CardState({ status, expiry }: { status: CardStatus; expiry: string }): ReactNode {
  const [name, tone] =
    status === 'issued' && expiry < localDate(new Date()) ? (['Expired', 'warn'] as const) : STATES[status];
  return <Badge tone={tone}>{name}</Badge>;
}

export function HolderLink({ id, details }: { id?: string; details: Cardholder }): ReactNode {
  return (
    <Button kind="link" onClick={() => openHolder(id)}>
      {fullName(details)}
    </Button>
  );
}

export const dayOf = (at: string): string => dateInWords(localDate(new Date(at)));
export const momentOf = (at: string): string =>
  new Date(at).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

/** The log keeps a failure's code, which is the same in every release. */
const FAILURES: Partial<Record<FailureCode, string>> = {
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
  conflict: 'another desk had changed the record',
  reader: 'the reader failed',
  stopped: 'it was stopped',
};

export function whatHappened({ action, detail }: AuditEntry): string {
  const words =
    action === 'failed' ? (FAILURES[detail as FailureCode] ?? detail.replaceAll('-', ' ')) : detail;
  return ACTIONS[action] + (words && `: ${words}`);
}
