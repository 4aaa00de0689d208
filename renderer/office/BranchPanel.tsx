import { createElement, useState, type ReactNode } from 'react';
import type { BranchView } from '../../shared/ipc/office/types';
import { mayAct, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Facts, Panel } from '../components/layout';
import { Notice } from '../components/status';
import { AddressDialog, JoinDialog, LeaveDialog } from './dialogs';

const LINES: Record<BranchView['line'], string> = {
  connecting: 'Connecting',
  up: 'Connected',
  down: 'Cannot be reached',
  refused: 'Has refused this desk',
  alone: 'Not in use',
};
const DIALOGS = { join: JoinDialog, address: AddressDialog, leave: LeaveDialog };

/** A live desk joins from the set-up guide. */
export function BranchPanel(): ReactNode {
  const { branch, practice, deskName } = useShell((state) => state.app);
  const [open, setOpen] = useState<keyof typeof DIALOGS>();
  if (branch ? branch.line === 'alone' : !practice) return null;
  return (
    <Panel title="Head office">
      {branch ? (
        <Facts
          rows={[
            ['This desk', deskName],
            ['Address', branch.address],
            ['Head office', LINES[branch.line]],
            ['Keys and backups', branch.isMarked ? 'Can be worked on here' : 'Not at this desk'],
          ]}
        />
      ) : (
        <p className="muted">
          A class can share one practice register, through a head office that is run for practice.
        </p>
      )}
      <div className="row">
        {!branch && <Button onClick={() => setOpen('join')}>Join one for practice</Button>}
        {branch?.line === 'down' && <Button onClick={() => setOpen('address')}>Change the address</Button>}
        {branch && mayAct('administrator') && <Button onClick={() => setOpen('leave')}>Leave</Button>}
      </div>
      {open && createElement(DIALOGS[open], { onClose: () => setOpen(undefined) })}
    </Panel>
  );
}

/** For work on keys and backups, which most branch desks may not do. */
export function WhereKeysAre({ children }: { children: ReactNode }): ReactNode {
  const branch = useShell((state) => state.app.branch);
  if (!branch || branch.isMarked) return children;
  return (
    <Notice tone="info" title="Keys and backups are looked after at head office">
      <p>
        This branch desk holds none. An administrator there can mark a desk for this work, under Settings,
        Branches.
      </p>
    </Notice>
  );
}
