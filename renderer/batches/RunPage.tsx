import { ArrowLeft, Pause } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Lane, RunView } from '../../shared/ipc/batches/types';
import { counted, inGroupsOfFour } from '../../shared/words';
import { ask, useAnswer } from '../app/store';
import { call, listen } from '../bridge';
import { Button } from '../components/Button';
import { FormDialog, useForm } from '../components/form';
import { Columns, Page, Panel } from '../components/layout';
import { Notice } from '../components/status';
import { LaneTile, StartRun } from './Lanes';
import { Output } from './Output';
import { useBatch } from './store';
import { Unfixed } from './Unfixed';

function Progress({ batch: { total, done, skipped, cardsPerHour } }: { batch: RunView }): ReactNode {
  const left = total - done - skipped;
  const minutes = cardsPerHour && Math.ceil((60 * left) / cardsPerHour);
  const timeLeft =
    minutes && (minutes < 120 ? counted(minutes, 'minute') : counted(Math.round(minutes / 60), 'hour'));
  return (
    <Panel>
      <div className="row spread">
        <strong>
          {done.toLocaleString('en-GB')} of {counted(total, 'card')} made
        </strong>
        {left > 0 && (
          <span className="muted">
            {cardsPerHour
              ? `${counted(Math.round(cardsPerHour), 'card')} an hour; about ${timeLeft} left`
              : 'The rate and time left show after two cards'}
          </span>
        )}
      </div>
      <progress className="progress" aria-label="Cards made" value={done} max={total || 1} />
    </Panel>
  );
}

function Queue({
  batch: { id, next, skipped, skippedLines },
  onChange,
}: {
  batch: RunView;
  onChange(): void;
}): ReactNode {
  return (
    <>
      {next.length > 0 && (
        <Panel title="Next">
          {next.map(({ position, name }, at) => (
            <div key={position} className="with-action">
              {at ? name : <strong>{name}</strong>}
              <Button kind="link" onClick={() => ask('batch.skip', { id, position }).then(onChange)}>
                Skip<span className="visually-hidden"> {name}</span>
              </Button>
            </div>
          ))}
        </Panel>
      )}
      {skipped > 0 && (
        <Panel
          title={`${skipped} skipped`}
          actions={
            <Button kind="link" onClick={() => ask('batch.retrySkipped', id).then(onChange)}>
              Put them back
            </Button>
          }
        >
          {skippedLines.map(({ position, name, note }) => (
            <p key={position}>
              {name} <span className="small muted">{note}</span>
            </p>
          ))}
        </Panel>
      )}
    </>
  );
}

export function RunPage({ id }: { id: string }): ReactNode {
  const [batch, reload] = useAnswer('batch.view', id);
  const [live, setLive] = useState<Lane[]>();
  const [closing, setClosing] = useState(false);
  const form = useForm({});
  useEffect(
    () =>
      listen('lanes', (event) => {
        if (event.id !== id) return;
        setLive(event.lanes);
        if (event.settled) reload();
      }),
    [id, reload],
  );
  const leave = (): void => useBatch.setState({ open: undefined });
  const back = (
    <Button kind="quiet" icon={ArrowLeft} onClick={leave}>
      All batches
    </Button>
  );
  if (!batch) return <Page title="Batch" actions={back} />;

  const { total, done, skipped, unfixed, unfinishedLines } = batch;
  const lanes = batch.lanes.length ? (live ?? batch.lanes) : [];
  const isOver = done + skipped === total;
  const pause = (): Promise<void> => ask('batch.pause').then(() => (setLive(undefined), reload()));
  const actions = (
    <>
      {back}
      {lanes.length ? (
        <Button icon={Pause} onClick={pause}>
          {isOver ? 'Stop' : 'Pause'}
        </Button>
      ) : (
        <Button onClick={() => setClosing(true)}>Close the batch</Button>
      )}
    </>
  );
  const side = (
    <>
      <Queue batch={batch} onChange={reload} />
      <Output batch={batch} />
    </>
  );
  const isBeingWritten = (name: string): boolean =>
    lanes.some(({ state, message }) => state === 'writing' && message === name);
  return (
    <Page title={batch.name} actions={actions}>
      <Columns side={side}>
        <Progress batch={batch} />
        {isOver && total + unfixed > 0 && (
          <Notice
            tone={unfixed ? 'warn' : 'good'}
            title={`Everyone ${skipped ? 'who was not skipped ' : ''}has a card${unfixed ? `, but for ${counted(unfixed, 'row')} still to fix` : ''}`}
          />
        )}
        <div className="halves">
          {lanes.map((lane) => (
            <LaneTile key={lane.reader} lane={lane} />
          ))}
        </div>
        {!lanes.length && !isOver && <StartRun id={id} resuming={done > 0} onStarted={reload} />}
        {unfinishedLines
          .filter(({ name }) => !isBeingWritten(name))
          .map(({ position, name, cardNumber = '' }) => (
            <Notice
              key={position}
              tone="warn"
              title={`${name}’s card, ${inGroupsOfFour(cardNumber)}, is half-written`}
            >
              <p>
                Place it on the reader again to finish it. If it is damaged or lost, mark it as damaged and
                they get the next blank.
              </p>
              <Button small onClick={() => ask('batch.spoil', { id, position }).then(reload)}>
                It is damaged
              </Button>
            </Notice>
          ))}
        {unfixed > 0 && <Unfixed batch={batch} onChange={reload} />}
      </Columns>
      {closing && (
        <FormDialog
          title="Close this batch?"
          action="Close it"
          danger
          form={form}
          send={() => call('batch.close', id)}
          onDone={leave}
          onClose={() => setClosing(false)}
        >
          <p>
            Print the letters first: their PINs go with the batch.{' '}
            {total > done && `So will the ${counted(total - done, 'person', 'people')} without a card. `}
            {unfixed > 0 && `The ${counted(unfixed, 'row')} still to fix will be lost too. `}The cards stay in
            the register.
          </p>
        </FormDialog>
      )}
    </Page>
  );
}
