import type { ReactNode } from 'react';
import { Steps as Numbered } from '../components/Steps';

export function Steps({ at }: { at: number }): ReactNode {
  return <Numbered names={['Details', 'Check', 'Write']} at={at} />;
}
