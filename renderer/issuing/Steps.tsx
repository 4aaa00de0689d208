import type { ReactNode } from 'react';
import { Steps as Numbered } from '../components/Steps';

const NEW_CARD = ['Details', 'Photo', 'Check', 'Write', 'Print', 'Hand over'] as const;
const CHANGE = ['Details', 'Check', 'Write'] as const;

export function Steps({ at, isChange }: { at: (typeof NEW_CARD)[number]; isChange?: boolean }): ReactNode {
  const names: string[] = [...(isChange ? CHANGE : NEW_CARD)];
  return <Numbered names={names} at={names.includes(at) ? names.indexOf(at) : names.length} />;
}
