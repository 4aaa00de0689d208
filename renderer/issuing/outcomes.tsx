import { Check, Circle, LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import type { CardView } from '../../shared/ipc/cards/types';
import type { Progress } from '../../shared/ipc/issuing/types';
import { ask, useAnswer, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Page, Panel } from '../components/layout';
import { Notice } from '../components/status';
import { OldCardStillValid } from '../people/StatusNotice';
import { ReaderTrouble, TestCardChoice, useMayWrite } from './CardReadiness';
import { AnotherBlank, FinishOffer } from './FinishOffer';
import { useDesk } from './state';
import { Steps } from './Steps';
import { finishCard, nextCardholder } from './store';

export function WritingStep({
  holderName,
  progress,
}: {
  holderName: string;
  progress?: Progress;
}): ReactNode {
  const isNewCard = useDesk(
    ({ purpose, draft }) => purpose?.kind !== 'edit' && Boolean(draft.values.surname),
  );
  const stages = ['Checking the card', ...(progress?.stages ?? [])];
  const current = progress ? progress.stage + 1 : 0;
  return (
    <Page title={`Writing ${holderName}’s card`} actions={isNewCard && <Steps at="Write" />}>
      <Panel title="Leave the card on the reader">
        <progress className="progress" aria-label="Written so far" value={progress?.fraction ?? 0} />
        <ol className="stages plain-list">
          {stages.map((stage, at) => (
            <li
              key={stage}
              aria-current={at === current ? 'step' : undefined}
              className={at < current ? 'stages-done' : undefined}
            >
              {at < current ? (
                <Check aria-label="Done:" />
              ) : at === current ? (
                <LoaderCircle aria-hidden />
              ) : (
                <Circle aria-hidden />
              )}
              {stage}
            </li>
          ))}
        </ol>
        <div className="row">
          <Button onClick={() => ask('station.stop')}>Stop</Button>
          <span className="small muted">A card that is stopped or removed can always be finished later.</span>
        </div>
      </Panel>
    </Page>
  );
}

function OldCard({ personId }: { personId: string }): ReactNode {
  const [record, reload] = useAnswer('holders.open', personId);
  return record && <OldCardStillValid record={record} onChange={reload} />;
}

function FinishedAfterAll({ card }: { card: CardView }): ReactNode {
  const mayWrite = useMayWrite();
  return (
    <Page title="The card was finished">
      <Notice tone="good" title={`${fullName(card.holder)}’s card was written before the line was cut`}>
        <p>Leave it on the reader while it is checked, and then go on to printing.</p>
        <TestCardChoice />
        <div className="row">
          <Button kind="primary" disabled={!mayWrite} onClick={() => finishCard(card)}>
            Carry on
          </Button>
        </div>
      </Notice>
    </Page>
  );
}

export function InterruptedStep({
  holderName,
  failure,
}: {
  holderName: string;
  failure: FailureReport;
}): ReactNode {
  const card = useShell((state) => state.station.card);
  const isCutOff = useShell(({ app }) => app.branch && app.offline);
  const onReader = card.kind === 'unfinished';
  if (card.kind === 'issued' && card.card.id === failure.cardId && !card.isBehind && !card.doubt)
    return <FinishedAfterAll card={card.card} />;
  return (
    <Page title="The card is not finished">
      <Notice tone="bad" title={failure.message}>
        <p>
          {holderName}’s card {failure.cardId ? 'may be' : 'is'} half-written, and terminals may refuse it or
          miss some of its services: do not hand it over. The details are safe in the register.
        </p>
      </Notice>
      {failure.personId && !isCutOff && <OldCard personId={failure.personId} />}
      <ReaderTrouble />
      {onReader ? (
        <FinishOffer />
      ) : (
        <Notice
          tone="info"
          title={
            isCutOff
              ? 'Finish it when the line is back, here or at any other desk'
              : 'Place the same card on the reader to finish it'
          }
        />
      )}
      <div className="row">
        {!onReader && !isCutOff && failure.personId && <AnotherBlank personId={failure.personId} />}
        <Button onClick={nextCardholder}>Leave it for later</Button>
        <span className="small muted">It stays listed under Cardholders until it is finished.</span>
      </div>
    </Page>
  );
}
