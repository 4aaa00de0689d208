import type { ReactNode } from 'react';
import { VERDICT_HEADLINES, type CardVerdict, type Verification } from '../../shared/ipc/checking/types';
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

export function VerificationNotice({ verdict, advice }: Pick<Verification, 'verdict' | 'advice'>): ReactNode {
  return (
    <div className="verdict">
      <Notice tone={VERDICT_TONES[verdict]} title={VERDICT_HEADLINES[verdict]}>
        <p>{advice}</p>
      </Notice>
    </div>
  );
}
