import { useState, type ReactNode } from 'react';
import { mayAct, useAnswer, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Panel } from '../components/layout';
import { WhereKeysAre } from '../office/BranchPanel';
import { Retention } from '../people/Retention';
import { Backups } from './Backups';
import { ServerDialog } from './ServerDialog';

function Storage(): ReactNode {
  const [server, reload] = useAnswer('server.view');
  const isBranch = useShell(({ app }) => Boolean(app.branch));
  const [open, setOpen] = useState(false);
  return (
    <div className="halves">
      <Backups />
      <Panel title="Where the register is">
        <p className="muted">
          {server
            ? `Shared: database ${server.database} on ${server.host}, port ${server.port}.`
            : isBranch
              ? 'On head office’s computer.'
              : 'On this computer.'}
        </p>
        {!isBranch && (
          <div className="row">
            <Button onClick={() => setOpen(true)}>
              {server ? 'Change the connection' : 'Share it between desks'}
            </Button>
          </div>
        )}
      </Panel>
      {open && <ServerDialog server={server} onClose={() => (setOpen(false), reload())} />}
    </div>
  );
}

export function DataSettings(): ReactNode {
  return (
    <div className="stack">
      {mayAct('administrator') && (
        <WhereKeysAre>
          <Storage />
        </WhereKeysAre>
      )}
      <Retention />
    </div>
  );
}
