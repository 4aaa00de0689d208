import { Check, Circle, LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import type { Progress } from '../../shared/ipc/issuing/types';
import { ask, useAnswer, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Page, Panel } from '../components/layout';
import { Notice } from '../components/status';
import { OldCardStillValid } from '../people/StatusNotice';
import { ReaderTrouble } from './CardReadiness';
import { AnotherBlank, FinishOffer } from './FinishOffer';
import { useDesk } from './state';
import { Steps } from './Steps';
import { nextCardholder } from './store';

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

export function InterruptedStep({
  holderName,
  failure,
}: {
  holderName: string;
  failure: FailureReport;
}): ReactNode {
  const onReader = useShell((state) => state.station.card.kind === 'unfinished');
  return (
    <Page title="The card is not finished">
      <Notice tone="bad" title={failure.message}>
        <p>
          {holderName}’s card is half-written, and terminals may refuse it or miss some of its services: do
          not hand it over. The details are safe in the register.
        </p>
      </Notice>
      {failure.personId && <OldCard personId={failure.personId} />}
      <ReaderTrouble />
      {onReader ? (
        <FinishOffer />
      ) : (
        <Notice tone="info" title="Place the same card on the reader to finish it" />
      )}
      <div className="row">
        {!onReader && failure.personId && <AnotherBlank personId={failure.personId} />}
        <Button onClick={nextCardholder}>Leave it for later</Button>
        <span className="small muted">It stays listed under Cardholders until it is finished.</span>
      </div>
    </Page>
  );
}
