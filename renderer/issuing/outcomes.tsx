import { Check, Circle, LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { chipName } from '../../shared/card/chips';
import { dateInWords } from '../../shared/dates';
import type { FailureReport } from '../../shared/errors';
import { chosenServices, fullName } from '../../shared/holder/cardholder';
import type { Issued, Progress } from '../../shared/ipc/issuing/types';
import { counted, inGroupsOfFour, listed } from '../../shared/words';
import { ask, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Columns, Facts, Page, Panel } from '../components/layout';
import { Notice } from '../components/status';
import { RekeyOffer } from '../keys/RekeyOffer';
import { openCard } from '../people/store';
import { CardFace } from '../printing/CardFace';
import { ReaderTrouble } from './CardReadiness';
import { FinishOffer } from './FinishOffer';
import { Steps } from './Steps';
import { nextCardholder } from './store';

export function WritingStep({
  holderName,
  progress,
}: {
  holderName: string;
  progress?: Progress;
}): ReactNode {
  const stages = ['Checking the card', ...(progress?.stages ?? [])];
  const current = progress ? progress.stage + 1 : 0;
  return (
    <Page title={`Writing ${holderName}’s card`} actions={<Steps at={2} />}>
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
          <span className="small muted">A card that is stopped or lifted can always be finished later.</span>
        </div>
      </Panel>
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
  const onReader = useShell((state) => state.station.card.kind === 'unfinished');
  return (
    <Page title="The card is not finished" actions={<Steps at={2} />}>
      <Notice tone="bad" title={failure.message}>
        <p>
          {holderName}’s card is half-written, and terminals may refuse it or miss some of its services: do
          not hand it over. The details are safe in the register.
        </p>
      </Notice>
      <ReaderTrouble />
      {onReader ? (
        <FinishOffer />
      ) : (
        <Notice tone="info" title="Lay the same card on the reader to finish it" />
      )}
      <div className="row">
        <Button onClick={nextCardholder}>Leave it for later</Button>
        <span className="small muted">It stays listed under Cardholders until it is finished.</span>
      </div>
    </Page>
  );
}

export function DoneStep({
  issued: { card, outcome, verifiedBytes, provedKeys, notes = [] },
}: {
  issued: Issued;
}): ReactNode {
  const { holder, scheme } = card;
  const services = chosenServices(scheme, holder).slice(1);
  return (
    <Page
      title={outcome === 'amended' ? 'Card changed' : outcome === 'checked' ? 'Card checked' : 'Card issued'}
      actions={<Steps at={3} />}
    >
      <Columns side={<CardFace scheme={scheme} holder={holder} />}>
        <Notice tone="good" title={`Lift the card and hand it to ${fullName(holder)}`}>
          <p>
            All {counted(verifiedBytes, 'byte')} were read back from the chip, and its{' '}
            {counted(provedKeys, 'key')} proved.
          </p>
        </Notice>
        {notes.map((note) => (
          <Notice key={note} tone="warn" title={note} />
        ))}
        <RekeyOffer />
        <Panel>
          <Facts
            rows={[
              ['Card number', inGroupsOfFour(holder.cardNumber)],
              ['Valid until', dateInWords(holder.expiry)],
              ['Services', listed(services.map(({ name }) => name)) || 'None'],
              ['Chip', `${chipName(card.chip)}, UID ${card.uid}`],
            ]}
          />
        </Panel>
        <div className="row">
          <Button kind="primary" autoFocus onClick={nextCardholder}>
            Next cardholder
          </Button>
          <Button kind="quiet" onClick={() => (nextCardholder(), openCard(card))}>
            Photo, printing and record
          </Button>
        </div>
      </Columns>
    </Page>
  );
}
