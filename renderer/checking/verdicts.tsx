import type { ReactNode } from 'react';
import { headlineOf, type CardVerdict, type Verification } from '../../shared/ipc/checking/types';
import { Notice, type Tone } from '../components/status';

const VERDICT_TONES: Record<CardVerdict, Tone> = {
  genuine: 'good',
  cancelled: 'bad',
  expired: 'warn',
  altered: 'bad',
  copy: 'bad',
  foreign: 'warn',
  unproved: 'warn',
};

export function toneOf({ verdict, isHalfChanged }: Pick<Verification, 'verdict' | 'isHalfChanged'>): Tone {
  return isHalfChanged ? 'warn' : VERDICT_TONES[verdict];
}

export function VerificationNotice({
  verdict,
  isSuspended,
  isHalfChanged,
  advice,
}: Pick<Verification, 'verdict' | 'isSuspended' | 'isHalfChanged' | 'advice'>): ReactNode {
  return (
    <div className="verdict">
      <Notice tone={toneOf({ verdict, isHalfChanged })} title={headlineOf({ verdict, isSuspended })}>
        <p>{advice}</p>
      </Notice>
    </div>
  );
}
