import { useState, type ReactNode } from 'react';
import { mayAct, useAnswer } from '../app/store';
import { Button } from '../components/Button';
import { Panel } from '../components/layout';
import { Retention } from '../people/Retention';
import { BackupDialog, RestoreDialog } from './backup';
import { ServerDialog } from './ServerDialog';

function Storage(): ReactNode {
  const [server, reload] = useAnswer('server.view');
  const [open, setOpen] = useState<'backup' | 'restore' | 'server'>();
  const close = (): void => setOpen(undefined);
  return (
    <div className="halves">
      <Panel title="Backup">
        <p className="muted">The register, the schemes and the vault, in one sealed file.</p>
        <div className="row">
          <Button onClick={() => setOpen('backup')}>Back up</Button>
          <Button onClick={() => setOpen('restore')}>Restore</Button>
        </div>
      </Panel>
      <Panel title="Where the register is">
        <p className="muted">
          {server
            ? `Shared: database ${server.database} on ${server.host}, port ${server.port}.`
            : 'On this computer, for this desk alone.'}
        </p>
        <div className="row">
          <Button onClick={() => setOpen('server')}>
            {server ? 'Change the connection' : 'Share it between desks'}
          </Button>
        </div>
      </Panel>
      {open === 'backup' && <BackupDialog onClose={close} />}
      {open === 'restore' && <RestoreDialog shared={Boolean(server)} onClose={close} />}
      {open === 'server' && <ServerDialog server={server} onClose={() => (close(), reload())} />}
    </div>
  );
}

export function DataSettings(): ReactNode {
  return (
    <div className="stack">
      {mayAct('administrator') && <Storage />}
      <Retention />
    </div>
  );
}
