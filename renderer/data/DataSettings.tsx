import { useState, type ReactNode } from 'react';
import { mayAct, useAnswer } from '../app/store';
import { Button } from '../components/Button';
import { Panel } from '../components/layout';
import { Retention } from '../people/Retention';
import { Backups } from './Backups';
import { ServerDialog } from './ServerDialog';

function Storage(): ReactNode {
  const [server, reload] = useAnswer('server.view');
  const [open, setOpen] = useState(false);
  return (
    <div className="halves">
      <Backups />
      <Panel title="Where the register is">
        <p className="muted">
          {server
            ? `Shared: database ${server.database} on ${server.host}, port ${server.port}.`
            : 'On this computer, for this desk alone.'}
        </p>
        <div className="row">
          <Button onClick={() => setOpen(true)}>
            {server ? 'Change the connection' : 'Share it between desks'}
          </Button>
        </div>
      </Panel>
      {open && <ServerDialog server={server} onClose={() => (setOpen(false), reload())} />}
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
