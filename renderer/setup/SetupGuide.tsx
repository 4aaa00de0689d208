import { useState, type ReactNode } from 'react';
import { ask, useAnswer, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Page, Panel } from '../components/layout';
import { Steps } from '../components/Steps';
import { BackupStep } from '../data/Backups';
import { keyRows, MakeKeys } from '../keys/MakeKeys';
import { ConnectToken } from '../keys/token-dialogs';
import { AdministratorStep } from './AdministratorStep';
import { RecoveryCode } from './RecoveryCode';
import { SchemeStep } from './SchemeStep';
import { setupStep } from './step';
import { TestCardStep } from './TestCardStep';

function KeysStep(): ReactNode {
  const [view, reload] = useAnswer('keys.view');
  const [isConnecting, setIsConnecting] = useState(false);
  return (
    <>
      <p>
        Each card’s keys are worked out from these. Generate them, unless your terminals’ supplier or your
        security policy calls for components held by separate custodians: a generated key is never shown
        whole.{' '}
        {view?.canUseTokens && (
          <Button kind="link" onClick={() => setIsConnecting(true)}>
            Connect a token (HSM) to keep them in
          </Button>
        )}
      </p>
      {isConnecting && <ConnectToken onClose={() => (setIsConnecting(false), reload())} />}
      {view && <MakeKeys view={view} rows={keyRows(view)} onChange={reload} onStored={() => undefined} />}
    </>
  );
}

const STEPS = [
  { name: 'Administrator', title: 'The first administrator', View: AdministratorStep },
  { name: 'Scheme', title: 'Your scheme', View: SchemeStep },
  { name: 'Keys', title: 'Master keys', View: KeysStep },
  { name: 'Recovery code', title: 'Recovery code', View: RecoveryCode },
  { name: 'Backup', title: 'A first backup', View: BackupStep },
  { name: 'Test card', title: 'A test card', View: TestCardStep },
];

export function SetupGuide(): ReactNode {
  const at = useShell(({ app }) => setupStep(app)) ?? 0;
  const { title, View } = STEPS[at]!;
  return (
    <Page title="Set up this desk" actions={<Steps names={STEPS.map(({ name }) => name)} at={at} />}>
      <div className="guide">
        <Panel title={title}>
          <View />
        </Panel>
      </div>
      <p className="small muted">
        Each step is saved as you go.{' '}
        <Button kind="link" onClick={() => ask('session.enter', 'practice')}>
          Go back to practice for now
        </Button>
      </p>
    </Page>
  );
}
