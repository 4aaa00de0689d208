import type { ReactNode } from 'react';
import { headlineOf, type CardVerdict, type Verification } from '../../shared/ipc/checking/types';
import { Notice, type Tone } from '../components/status';

export const VERDICT_TONES: Record<CardVerdict, Tone> = {
  genuine: 'good',
  cancelled: 'bad',
  expired: 'warn',
  altered: 'bad',
  copy: 'bad',
  foreign: 'warn',
  unproved: 'warn',
};

export function VerificationNotice({
  verdict,
  isSuspended,
  advice,
}: Pick<Verification, 'verdict' | 'isSuspended' | 'advice'>): ReactNode {
  return (
    <div className="verdict">
      <Notice tone={VERDICT_TONES[verdict]} title={headlineOf({ verdict, isSuspended })}>
        <p>{advice}</p>
      </Notice>
    </div>
  );
}
