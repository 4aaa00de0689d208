import { ArrowLeft, Nfc } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import type { CardView } from '../../shared/ipc/cards/types';
import type { Amendment } from '../../shared/ipc/issuing/types';
import { counted, inGroupsOfFour } from '../../shared/words';
import { useShell } from '../app/store';
import { Button } from '../components/Button';
import { Columns, Page, Panel } from '../components/layout';
import { MemoryBar } from '../components/MemoryBar';
import { Notice } from '../components/status';
import { Table } from '../components/Table';
import { ReaderTrouble, TestCardChoice, useMayWrite } from './CardReadiness';
import { Respelt } from './CheckStep';
import { FailureNotice } from './FinishOffer';
import { Steps } from './Steps';
import { backToForm, refreshPreview, writeCard } from './store';

const orNothing = (value: string | undefined): ReactNode => value ?? <em className="muted">Nothing</em>;

export function AmendCheckStep({
  card,
  amendment,
  failure,
}: {
  card: CardView;
  amendment: Amendment;
  failure?: FailureReport;
}): ReactNode {
  const { holder, changes, remedies, respellings, budget, lostBytes } = amendment;
  const isOnReader = useShell(
    ({ station }) => station.card.kind === 'issued' && station.card.card.id === card.id,
  );
  const mayWrite = useMayWrite();
  useEffect(() => void refreshPreview(), [isOnReader]);

  const side = (
    <>
      <Panel title="Memory">
        {budget.bytes > budget.usedBytes ? (
          <MemoryBar budget={budget} />
        ) : (
          <p>This change takes no more of the card.</p>
        )}
        {remedies.map((remedy) => (
          <p key={remedy} className="small">
            {remedy}
          </p>
        ))}
        {lostBytes > 0 && (
          <Notice
            tone="warn"
            title={`About ${counted(lostBytes, 'byte')} that it deletes can never be used again`}
          />
        )}
        {budget.obstacle && <Notice tone="bad" title={budget.obstacle.message} />}
      </Panel>
      <ReaderTrouble />
      {isOnReader ? (
        <Notice tone="good" title="Their card is on the reader" />
      ) : (
        <Notice tone="info" title={`Lay card ${inGroupsOfFour(holder.cardNumber)} on the reader`} />
      )}
      {isOnReader && <TestCardChoice />}
    </>
  );
  return (
    <Page title="Check the changes" actions={<Steps at={1} />}>
      {failure && <FailureNotice failure={failure} />}
      <Columns side={side}>
        <Respelt respellings={respellings} />
        <Panel
          title={
            changes.length
              ? `${counted(changes.length, 'change')} to ${fullName(card.holder)}’s card`
              : 'Nothing has been changed'
          }
        >
          {changes.length > 0 && (
            <Table
              columns={['Item', 'Now', 'Will be']}
              rows={changes.map(({ what, from, to }) => [what, orNothing(from), orNothing(to)])}
            />
          )}
        </Panel>
        <div className="row form-actions">
          <Button
            kind="primary"
            icon={Nfc}
            disabled={!changes.length || !budget.fits || !isOnReader || !mayWrite}
            onClick={() => writeCard(fullName(holder))}
          >
            Write the changes
          </Button>
          <Button kind="quiet" icon={ArrowLeft} onClick={() => backToForm()}>
            Back
          </Button>
        </div>
      </Columns>
    </Page>
  );
}
