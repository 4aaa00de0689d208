import { Nfc } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Issued } from '../../shared/ipc/issuing/types';
import { counted, inGroupsOfFour } from '../../shared/words';
import { ask, useShell } from '../app/store';
import { call, listen } from '../bridge';
import { Button } from '../components/Button';
import { useForm } from '../components/form';
import { Notice } from '../components/status';
import { ReaderChoice } from '../readers/ReaderChoice';

export function TestCardStep(): ReactNode {
  const { kind } = useShell((state) => state.station.card);
  const form = useForm({});
  const [issued, setIssued] = useState<Issued>();
  const [fraction, setFraction] = useState(0);
  useEffect(() => listen('progress', (progress) => setFraction(progress.fraction)), []);
  const finish = (): unknown => ask('setup.finish');

  if (issued) {
    return (
      <>
        <Notice
          tone="good"
          title={`Test card ${inGroupsOfFour(issued.card.holder.cardNumber)} is written, and its ${counted(issued.provedKeys, 'key')} proved`}
        >
          <p>Try it today on your terminals, with PIN 0000 if one is asked for.</p>
        </Notice>
        <div className="row">
          <Button kind="primary" autoFocus onClick={finish}>
            Open the desk
          </Button>
        </div>
      </>
    );
  }
  const write = async (): Promise<void> =>
    setIssued((await form.submit(() => call('setup.testCard')))?.value);
  return (
    <>
      <p>
        Choose the reader and place a blank card on it. It gets the live keys, a made-up person and every
        service. It uses one card number, and expires today.
      </p>
      <ReaderChoice />
      {form.failure}
      {form.busy && <progress className="progress" aria-label="Written so far" value={fraction} />}
      <div className="row">
        <Button
          kind="primary"
          icon={Nfc}
          disabled={form.busy || (kind !== 'blank' && kind !== 'unfinished')}
          onClick={write}
        >
          {kind === 'unfinished' ? 'Finish the test card' : 'Write a test card'}
        </Button>
        <Button kind="quiet" disabled={form.busy} onClick={finish}>
          Go live without one
        </Button>
      </div>
    </>
  );
}
