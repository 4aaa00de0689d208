import { ArrowLeft, Nfc } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import type { CardView } from '../../shared/ipc/cards/types';
import type { Answer } from '../../shared/ipc/contract';
import type { Amendment, CardAmendment } from '../../shared/ipc/issuing/types';
import { counted, inGroupsOfFour } from '../../shared/words';
import { useShell } from '../app/store';
import { Button } from '../components/Button';
import { Columns, Page, Panel } from '../components/layout';
import { MemoryBar } from '../components/MemoryBar';
import { Notice } from '../components/status';
import { Table } from '../components/Table';
import { ReaderTrouble, TestCardChoice, useMayWrite } from './CardReadiness';
import { Respelt } from './CheckStep';
import { asTyped } from './draft';
import { FailureNotice, FinishOffer } from './FinishOffer';
import { ClashQuestion, OthersTable, type Decisions } from './OthersData';
import { Steps } from './Steps';
import { backToForm, lookAtCard, setValues, writeCard } from './store';

const orNothing = (value: string | undefined): ReactNode => value ?? <em className="muted">Nothing</em>;

/** Read afresh each time that the card is presented. Undefined while it is being read, or is not there. */
function useLook(cardId: string, tap: number | undefined): Answer<CardAmendment> | undefined {
  const [look, setLook] = useState<{ tap: number; answer: Answer<CardAmendment> }>();
  useEffect(() => {
    if (tap !== undefined) void lookAtCard(cardId).then((answer) => setLook({ tap, answer }));
  }, [cardId, tap]);
  return look?.tap === tap ? look?.answer : undefined;
}

export function AmendCheckStep({
  card,
  amendment,
  failure,
}: {
  card: CardView;
  amendment: Amendment;
  failure?: FailureReport;
}): ReactNode {
  const { holder, changes, respellings } = amendment;
  const tap = useShell(({ station }) =>
    station.card.kind === 'issued' && station.card.card.id === card.id ? station.tap : undefined,
  );
  const [isOnReader, look, mayWrite] = [tap !== undefined, useLook(card.id, tap), useMayWrite()];
  const [decisions, setDecisions] = useState<Decisions>({});
  const deciding = {
    decisions,
    onDecide: (key: string, decision: Decisions[string]) => setDecisions({ ...decisions, [key]: decision }),
  };
  const { remedies, budget, lostBytes } = look?.ok ? look.value : amendment;
  const { clashes = [], others = [] } = look?.ok ? look.value : {};
  const removed = card.scheme.services
    .filter(({ id }, at) => at && !holder.services[id])
    .map(({ aid }) => aid);
  const staying = others.filter(
    ({ aid, field }) => !removed.includes(aid) && !clashes.some(({ key }) => key === field),
  );
  const agreed = [...clashes.map(({ key }) => key), ...staying.flatMap(({ field }) => field ?? [])].filter(
    (key) => decisions[key] === 'ours',
  );
  const isDecided = clashes.every(({ key }) => decisions[key]);
  const write = (): void => {
    for (const clash of clashes)
      if (clash.kind === 'item' && decisions[clash.key] === 'theirs')
        setValues({ [clash.key]: asTyped(clash.keepAs, clash.isDate) });
    void writeCard(fullName(holder), agreed);
  };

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
        <Notice
          tone={look ? 'good' : 'info'}
          title={look ? 'Their card is on the reader' : 'Reading their card…'}
        />
      ) : (
        <Notice tone="info" title={`Lay card ${inGroupsOfFour(holder.cardNumber)} on the reader`} />
      )}
      {isOnReader && <TestCardChoice />}
    </>
  );
  return (
    <Page title="Check the changes" actions={<Steps at={1} />}>
      {failure && <FailureNotice failure={failure} />}
      <FinishOffer />
      <Columns side={side}>
        {look && !look.ok && <Notice tone="bad" title={look.failure.message} />}
        {clashes.map((clash) => (
          <ClashQuestion key={clash.key} clash={clash} {...deciding} />
        ))}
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
              rows={changes.map(({ what, from, to }) => {
                const clash = clashes.find((other) => other.what === what);
                if (clash?.kind !== 'item') return [what, orNothing(from), orNothing(to)];
                return [
                  what,
                  orNothing(clash.onCard),
                  orNothing(decisions[clash.key] === 'theirs' ? clash.onCard : to),
                ];
              })}
            />
          )}
        </Panel>
        {staying.length > 0 && (
          <Panel title="Written by others, and left as it is">
            <OthersTable others={staying} {...deciding} />
          </Panel>
        )}
        <div className="row form-actions">
          <Button
            kind="primary"
            icon={Nfc}
            disabled={
              !(changes.length + agreed.length) || !look?.ok || !isDecided || !budget.fits || !mayWrite
            }
            onClick={write}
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
