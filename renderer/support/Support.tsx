import { useState, type ReactNode } from 'react';
import type { ProbeResult, ReaderFinding } from '../../shared/ipc/support/types';
import { counted } from '../../shared/words';
import { announceSaved, ask, mayAct, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Choice } from '../components/fields';
import { useForm } from '../components/form';
import { Columns, Panel } from '../components/layout';
import { Badge, Notice } from '../components/status';
import { Table } from '../components/Table';

function ReaderCheck(): ReactNode {
  const [findings, setFindings] = useState<ReaderFinding[]>();
  return (
    <Panel
      title="Reader check"
      actions={
        <Button small onClick={async () => setFindings(await ask('help.checkReader'))}>
          Check the reader
        </Button>
      }
    >
      {findings?.map(({ tone, cause, cure }) => (
        <Notice key={cause} tone={tone} title={cause}>
          {cure && <p>{cure}</p>}
        </Notice>
      )) ?? (
        <p className="muted">
          It looks at the smart card service, each reader, and the card on the chosen one. It writes nothing.
        </p>
      )}
    </Panel>
  );
}

function SelfTest(): ReactNode {
  const { card, tap } = useShell((state) => state.station);
  const [confirmedTap, setConfirmedTap] = useState<number>();
  const [results, setResults] = useState<ProbeResult[]>();
  const form = useForm({});
  const differing = results?.filter(({ card: real, simulator }) => real !== simulator).length;
  return (
    <Panel title="Self-test">
      <p className="muted">
        It tries on a blank what issuing relies on, compares each answer with Cardwright’s simulator, and
        formats the card again. The card key is not changed.
      </p>
      <div className="row">
        <Choice
          label="A blank test card is on the reader"
          disabled={card.kind === 'none'}
          checked={confirmedTap === tap}
          onChange={(on) => setConfirmedTap(on ? tap : undefined)}
        />
        <Button
          disabled={confirmedTap !== tap || form.busy}
          onClick={async () => setResults((await form.submit(() => call('help.selfTest')))?.value)}
        >
          {form.busy ? 'Testing…' : 'Run the self-test'}
        </Button>
      </div>
      {form.failure}
      {results && (
        <>
          <Notice
            tone={differing ? 'warn' : 'good'}
            title={
              differing
                ? `The card differs from the simulator in ${counted(differing, 'answer')}`
                : 'The card and the simulator agree'
            }
          >
            <p>If this was a real card, please send the report to Cardwright’s maintainers either way.</p>
            <Button small onClick={() => announceSaved(ask('help.saveSelfTest'))}>
              Save the report and trace
            </Button>
          </Notice>
          <Table
            columns={['Tried', 'The card', 'The simulator']}
            rows={results.map(({ probe, card: real, simulator }) => [
              probe,
              real,
              real === simulator ? (
                'The same'
              ) : (
                <Badge key={probe} tone="warn">
                  {simulator}
                </Badge>
              ),
            ])}
          />
        </>
      )}
    </Panel>
  );
}

export function Support(): ReactNode {
  const side = (
    <Panel title="Support bundle">
      <p className="muted">
        A zip of the log, the readers, and the last trace. It has no keys and no cardholder’s details, though
        a trace has the card’s UID.
      </p>
      <div className="row">
        <Button onClick={() => announceSaved(ask('help.saveBundle'))}>Save a support bundle</Button>
      </div>
    </Panel>
  );
  return (
    <Columns side={side}>
      <ReaderCheck />
      {mayAct('clerk') && <SelfTest />}
    </Columns>
  );
}
