import { Wrench } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Answer } from '../../shared/ipc/contract';
import { describeRewrite } from '../../shared/ipc/issuing/describe-rewrite';
import type { RepairPlan } from '../../shared/ipc/issuing/types';
import { counted } from '../../shared/words';
import { leaveFor, mayAct, toast, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Choice } from '../components/fields';
import { Notice } from '../components/status';
import { Table } from '../components/Table';
import { TestCardChoice, useMayWrite } from '../issuing/CardReadiness';
import { OthersTable } from '../issuing/OthersData';
import { useDesk } from '../issuing/state';
import { nextCardholder } from '../issuing/store';
import { readUnasked } from './store';

function Plan({ plan: { rewrites, beyond, others, lostBytes } }: { plan: RepairPlan }): ReactNode {
  const masked = useShell(({ app }) => app.preferences.masked);
  const rows = rewrites.map(({ service, part, what }, n) => [
    rewrites[n - 1]?.service === service && rewrites[n - 1]!.part === part ? '' : `${service}: ${part}`,
    masked ? what : describeRewrite(rewrites[n]!),
  ]);
  return (
    <>
      {rows.length ? (
        <div className="repair-plan">
          <Table columns={['What will be rewritten', 'Why']} rows={rows} />
        </div>
      ) : (
        !beyond.length && <Notice tone="good" title="Nothing of ours on this card is damaged" />
      )}
      {lostBytes > 0 && (
        <p>Making files again uses up {counted(lostBytes, 'byte')} of the card’s memory for good.</p>
      )}
      {beyond.length > 0 && (
        <Notice
          tone="warn"
          title={rows.length ? 'Repair cannot put this right' : 'This card cannot be repaired here'}
        >
          <ul>
            {beyond.map(({ what, why }, n) => (
              <li key={n}>
                {what} {why}
              </li>
            ))}
          </ul>
        </Notice>
      )}
      {others.length > 0 && (
        <details>
          <summary>What others have written stays as it is ({others.length})</summary>
          {masked ? <p>It is not shown while personal data is masked.</p> : <OthersTable others={others} />}
        </details>
      )}
    </>
  );
}

function RepairDialog({
  cardId,
  hasFaults,
  onClose,
}: {
  cardId: string;
  hasFaults: boolean;
  onClose(): void;
}): ReactNode {
  const [clearsStrayBytes, setClears] = useState(false);
  const [looked, setLooked] = useState<Answer<RepairPlan>>();
  const [busy, setBusy] = useState<'Reading the card…' | 'Repairing…' | undefined>('Reading the card…');
  const mayWrite = useMayWrite();
  useEffect(() => {
    void call('desk.lookAtRepair', { cardId, clearsStrayBytes }).then((answer) => {
      setLooked(answer);
      setBusy(undefined);
    });
  }, [cardId, clearsStrayBytes]);
  const plan = looked?.ok ? looked.value : undefined;
  const isNothingToDo = !busy && !plan?.rewrites.length;

  // The outcome is a toast, since this dialog goes with the card if that is taken off the reader.
  const repair = async (): Promise<void> => {
    setBusy('Repairing…');
    const answer = await call('desk.repair', {
      cardId,
      clearsStrayBytes,
      digest: plan!.digest,
      testCard: mayWrite,
    });
    onClose();
    if (answer.ok)
      toast(
        'good',
        plan!.beyond.length ? 'The card is repaired as far as it can be.' : 'The card is repaired.',
      );
    else if (answer.failure.cardState === 'half-written')
      toast(
        'bad',
        `The repair was not finished. ${answer.failure.message} Finish it at the desk: nothing is lost.`,
      );
    else toast('bad', `${answer.failure.message} Nothing was written.`);
    const { screen, station } = useShell.getState();
    if (screen === 'inspect' && station.card.kind === 'issued') await readUnasked();
  };
  return (
    <Dialog
      title={hasFaults || plan?.rewrites.length ? 'Repair this card' : 'Check for damage'}
      action={isNothingToDo ? undefined : (busy ?? 'Repair the card')}
      dismiss={isNothingToDo ? 'Close' : 'Cancel'}
      disabled={Boolean(busy) || !mayWrite}
      wide
      onAction={repair}
      onClose={onClose}
    >
      {!isNothingToDo && (
        <p>
          Leave the card on the reader. Only files of ours that are damaged are rewritten, as listed here.
        </p>
      )}
      {looked && !looked.ok && <Notice tone="bad" title={looked.failure.message} />}
      {plan && <Plan plan={plan} />}
      {plan?.hasStrayBytes && (
        <Choice
          label="Also erase the bytes that belong to no item"
          hint="They may be damage, or another provider’s data. They cannot be brought back."
          checked={clearsStrayBytes}
          onChange={(on) => busy ?? (setBusy('Reading the card…'), setClears(on))}
        />
      )}
      {!isNothingToDo && <TestCardChoice />}
    </Dialog>
  );
}

/** The desk may still be showing the last customer's card. Their PIN letter, if it is waiting, comes first. */
function goToFinish(): void {
  const { step } = useDesk.getState();
  if (step.name === 'done' && !step.pin) nextCardholder();
  leaveFor('desk');
}

/** For the card on the reader, if it is ours and in use. With no fault in sight, there may be one behind the PIN. */
export function RepairOffer({ hasFaults }: { hasFaults: boolean }): ReactNode {
  const card = useShell(({ station }) => station.card);
  const [repairing, setRepairing] = useState(false);
  if (!mayAct('clerk')) return null;
  if (card.kind === 'unfinished')
    return (
      <Button kind="primary" onClick={goToFinish}>
        Finish it at the desk
      </Button>
    );
  if (card.kind !== 'issued' || card.card.suspendedAt || (card.doubt && card.doubt.verdict !== 'altered'))
    return null;
  return (
    <>
      <Button kind={hasFaults ? 'primary' : undefined} icon={Wrench} onClick={() => setRepairing(true)}>
        {hasFaults ? 'Repair' : 'Check for damage'}
      </Button>
      {repairing && (
        <RepairDialog cardId={card.card.id} hasFaults={hasFaults} onClose={() => setRepairing(false)} />
      )}
    </>
  );
}
