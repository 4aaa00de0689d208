import { useState, type ReactNode } from 'react';
import { counted } from '../../shared/words';
import { ask, goTo, mayAct, toast, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { SelectField, TextField } from '../components/fields';
import { FormDialog, NEW_PASSPHRASE, NewPassphrase, useForm } from '../components/form';
import { Columns, Facts, Panel } from '../components/layout';
import { FolderSharing } from '../data/FolderSharing';
import { BranchPanel } from '../office/BranchPanel';
import { Printers } from '../printing/Printers';
import { ReaderChoice } from '../readers/ReaderChoice';

const THEMES = [
  ['system', 'System default'],
  ['light', 'Light'],
  ['dark', 'Dark'],
] as const;
const IDLE_CHOICES = [1, 2, 5, 10, 15, 30, 60].map(
  (minutes) => [String(minutes), counted(minutes, 'minute')] as const,
);

function ChangePassphrase({ onClose }: { onClose(): void }): ReactNode {
  const form = useForm({ current: '', ...NEW_PASSPHRASE });
  return (
    <FormDialog
      title="Change your passphrase"
      action="Change it"
      form={form}
      send={({ current, passphrase }) => call('session.changePassphrase', { current, passphrase })}
      onDone={() => toast('good', 'Your passphrase has been changed.')}
      onClose={onClose}
    >
      <TextField label="Present passphrase" type="password" {...form.bind('current')} />
      <NewPassphrase form={form} label="New passphrase" />
    </FormDialog>
  );
}

function Mode(): ReactNode {
  const { practice, hasVault, operator, idleMinutes, deskName, branch } = useShell((state) => state.app);
  const [changing, setChanging] = useState(false);
  const [name, setName] = useState(deskName);
  const switchMode = async (): Promise<void> => {
    await ask('session.enter', practice ? 'live' : 'practice');
    goTo('desk');
  };
  return (
    <Panel title={practice ? 'Practice' : 'Live'}>
      <p className="muted">
        {practice
          ? 'Practice has its own register and public keys. Nothing done here touches live cards or cardholders.'
          : 'Cards issued here get your own keys, and go in the live register.'}
      </p>
      {operator?.role === 'administrator' && (
        <div className="field-grid">
          <SelectField
            label={branch ? 'Lock every desk when idle for' : 'Lock the desk when idle for'}
            value={String(idleMinutes)}
            options={IDLE_CHOICES}
            onChange={(minutes) => ask('setup.setIdleMinutes', Number(minutes))}
          />
          {!branch && (
            <TextField
              label="This desk’s name in the audit log"
              maxLength={40}
              value={name}
              onChange={setName}
              onBlur={() => ask('app.setDeskName', name)}
            />
          )}
        </div>
      )}
      <div className="row">
        <Button kind={hasVault || !practice ? 'secondary' : 'primary'} onClick={switchMode}>
          {!practice ? 'Switch to practice' : hasVault ? 'Switch to live' : 'Set up for live use'}
        </Button>
        {operator && <Button onClick={() => setChanging(true)}>Change your passphrase</Button>}
      </div>
      {changing && <ChangePassphrase onClose={() => setChanging(false)} />}
    </Panel>
  );
}

export function DeskSettings(): ReactNode {
  const app = useShell((state) => state.app);
  const side = (
    <>
      <Panel title="This computer">
        <SelectField
          label="Appearance"
          value={app.preferences.theme}
          options={THEMES}
          onChange={(theme) => ask('app.setTheme', theme)}
        />
        <Facts
          rows={[
            ['Version', app.version],
            ['Data folder', app.home],
          ]}
        />
        <FolderSharing />
      </Panel>
      <BranchPanel />
    </>
  );
  return (
    <Columns side={side}>
      <Panel title="Reader">
        <ReaderChoice />
      </Panel>
      <Mode />
      {mayAct('clerk') && <Printers />}
    </Columns>
  );
}
