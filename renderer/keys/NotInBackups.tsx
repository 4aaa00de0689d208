import type { ReactNode } from 'react';
import { notInBackups } from '../../shared/ipc/keys/places';
import { useShell } from '../app/store';
import { Notice } from '../components/status';

/** For wherever a backup or a sealed key file is made. */
export function NotInBackups(): ReactNode {
  const tokens = useShell(({ app }) => app.backup?.tokens);
  return (
    tokens && (
      <Notice tone="warn">
        <p>{notInBackups(tokens)}</p>
      </Notice>
    )
  );
}
