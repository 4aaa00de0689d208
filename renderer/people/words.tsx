import type { ReactNode } from 'react';
import { dateInWords, localDate } from '../../shared/dates';
import { fullName, type Cardholder } from '../../shared/holder/cardholder';
import { isInUse, REASONS, type CardStatus } from '../../shared/ipc/cards/types';
import type { HolderSummary } from '../../shared/ipc/people/types';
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

export function CardState({
  status,
  expiry,
  suspendedAt,
  closed,
}: NonNullable<HolderSummary['card']> & Pick<HolderSummary, 'closed'>): ReactNode {
  if (closed) return <Badge tone="bad">{REASONS[closed]}</Badge>;
  if (suspendedAt && isInUse({ status })) return <Badge tone="warn">Suspended</Badge>;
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
