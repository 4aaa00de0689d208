import { useEffect, useState, type ReactNode } from 'react';
import { momentOf } from '../../shared/dates';
import { DAILY_BACKUPS_KEPT } from '../../shared/ipc/data/types';
import { ask, mayAct, refreshApp, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Panel } from '../components/layout';
import { dayOf } from '../people/words';
import { BackupDialog, DailyBackupDialog } from './backup-dialogs';
import { RestoreDialog } from './RestoreDialog';

/** On every screen, for as long as a backup is needed. */
export function BackupBanner(): ReactNode {
  const { backup, setup, offline } = useShell((state) => state.app);
  const [open, setOpen] = useState(false);
  const reasons = {
    first: 'No backup of this desk is on record.',
    keys: 'The newest keys are in no backup.',
    old: `This desk was last backed up on ${backup?.lastAt && dayOf(backup.lastAt)}.`,
  };
  return (
    <>
      {backup?.need && setup?.finished && !offline && (
        <p className="banner">
          <strong>{reasons[backup.need]}</strong>{' '}
          {mayAct('administrator') ? (
            <Button kind="link" onClick={() => setOpen(true)}>
              Back up now
            </Button>
          ) : (
            'Please tell an administrator.'
          )}
        </p>
      )}
      {open && mayAct('administrator') && <BackupDialog onClose={() => setOpen(false)} />}
    </>
  );
}

export function BackupStep(): ReactNode {
  const [open, setOpen] = useState<'once' | 'daily'>();
  const close = (): void => setOpen(undefined);
  return (
    <>
      <p>
        The vault is now on this computer and nowhere else. If it is lost without a backup, no card that it
        has issued can be changed, and its register cannot be opened.
      </p>
      <div className="row">
        <Button kind="primary" onClick={() => setOpen('daily')}>
          Back up every day
        </Button>
        <Button onClick={() => setOpen('once')}>Back up once</Button>
      </div>
      {open === 'once' && <BackupDialog onClose={close} />}
      {open === 'daily' && <DailyBackupDialog onClose={close} />}
    </>
  );
}

export function Backups(): ReactNode {
  const isBranch = useShell(({ app }) => Boolean(app.branch));
  const { lastAt, dailyFolder } = useShell((state) => state.app.backup) ?? {};
  useEffect(() => void refreshApp(), []);
  const [open, setOpen] = useState<'once' | 'daily' | 'restore'>();
  const close = (): void => setOpen(undefined);
  return (
    <Panel title="Backup">
      <p className="muted">
        {lastAt ? `Last backed up: ${momentOf(lastAt)}.` : 'No backup is on record.'}{' '}
        {dailyFolder &&
          `One is made each day in ${dailyFolder}, and the last ${DAILY_BACKUPS_KEPT} are kept.`}
      </p>
      <div className="row">
        <Button onClick={() => setOpen('once')}>Back up</Button>
        {dailyFolder ? (
          <Button onClick={() => ask('backup.stopDaily')}>Stop daily backups</Button>
        ) : (
          !isBranch && <Button onClick={() => setOpen('daily')}>Back up every day</Button>
        )}
        {!isBranch && <Button onClick={() => setOpen('restore')}>Restore</Button>}
      </div>
      {isBranch && (
        <p className="small muted">
          Daily backups are begun, and backups restored, on head office’s own computer.
        </p>
      )}
      {open === 'once' && <BackupDialog onClose={close} />}
      {open === 'daily' && <DailyBackupDialog onClose={close} />}
      {open === 'restore' && <RestoreDialog onClose={close} />}
    </Panel>
  );
}
