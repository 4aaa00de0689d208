import { useState, type ReactNode } from 'react';
import { useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { FormDialog, useForm } from '../components/form';
import { Notice } from '../components/status';

function MoveDialog({ to, onClose }: { to: string; onClose(): void }): ReactNode {
  const form = useForm({});
  return (
    <FormDialog
      title="Share this desk with every login?"
      action="Move it and restart"
      form={form}
      send={() => call('data.moveToShared')}
      onClose={onClose}
    >
      <p>The register, keys, operators and settings move to {to}.</p>
      <p>
        Each clerk still signs in with their own name and passphrase. Cardwright closes and opens again, so
        finish any form first.
      </p>
    </FormDialog>
  );
}

/** Whether other logins on this computer use the same desk, where that is a choice. */
export function FolderSharing(): ReactNode {
  const { home, sharedFolder, hasVault, operator } = useShell((state) => state.app);
  const [moving, setMoving] = useState(false);
  if (!sharedFolder) return null;
  if (home === sharedFolder)
    return <p className="small muted">Every login on this computer uses this folder.</p>;
  return (
    <Notice tone="info" title="Only your login uses this desk">
      {hasVault && operator?.role !== 'administrator' ? (
        <p>An administrator can sign in here and share it with this computer’s other logins.</p>
      ) : (
        <Button small onClick={() => setMoving(true)}>
          Share it with every login
        </Button>
      )}
      {moving && <MoveDialog to={sharedFolder} onClose={() => setMoving(false)} />}
    </Notice>
  );
}
