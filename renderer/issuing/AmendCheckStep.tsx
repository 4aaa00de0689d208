import { ArrowLeft, Nfc } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import type { Answer } from '../../shared/ipc/contract';
import type { CardAmendment } from '../../shared/ipc/issuing/types';
import type { UpdatePreview } from '../../shared/ipc/people/types';
import { counted } from '../../shared/words';
import { useShell } from '../app/store';
import { Button } from '../components/Button';
import { Columns, Page, Panel } from '../components/layout';
import { MemoryBar } from '../components/MemoryBar';
import { Notice } from '../components/status';
import { Table } from '../components/Table';
import { useEnter } from '../components/use-enter';
import { TestCardChoice, useMayWrite } from './CardReadiness';
import { ChipSpellings, OthersLikeThem } from './check-notices';
import { asTyped, servicesOf } from './draft';
import { FailureNotice, FinishOffer } from './FinishOffer';
import { ClashQuestion, OthersTable, type Decisions } from './OthersData';
import { useDesk, type Purpose } from './state';
import { Steps } from './Steps';
import { backToForm, lookAtCard, saveRecord, setValues, writeCard } from './store';

const orNothing = (value: string | undefined): ReactNode => value ?? <em className="muted">Nothing</em>;

/** Read afresh each time that the card is presented. Undefined while it is being read, or is not there. */
function useLook(cardId: string | undefined, tap: number | undefined): Answer<CardAmendment> | undefined {
  const [look, setLook] = useState<{ tap: number; answer: Answer<CardAmendment> }>();
  useEffect(() => {
    if (cardId && tap !== undefined) void lookAtCard(cardId).then((answer) => setLook({ tap, answer }));
  }, [cardId, tap]);
  return look?.tap === tap ? look?.answer : undefined;
}

function Memory({ budget, remedies, lostBytes }: CardAmendment): ReactNode {
  return (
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
  );
}

interface Props {
  purpose: Purpose;
  preview: UpdatePreview;
  failure?: FailureReport;
}

export function AmendCheckStep({ purpose: { card, person, scheme }, preview, failure }: Props): ReactNode {
  const tap = useShell(({ station }) =>
    station.card.kind === 'issued' && station.card.card.id === card?.id ? station.tap : undefined,
  );
  const [isOnReader, look, mayWrite] = [tap !== undefined, useLook(card?.id, tap), useMayWrite()];
  const [decisions, setDecisions] = useState<Decisions>({});
  const deciding = {
    decisions,
    onDecide: (key: string, decision: Decisions[string]) => setDecisions({ ...decisions, [key]: decision }),
  };
  const onCard = look?.ok ? look.value : undefined;
  const { changes = preview.changes, clashes = [], others = [] } = onCard ?? {};
  const chosen = servicesOf(scheme, useDesk.getState().draft);
  const removed = scheme.services
    .filter((service) => card?.holder.services[service.id] && !chosen.includes(service))
    .map(({ aid }) => aid);
  const staying = others.filter(
    ({ aid, field }) => !removed.includes(aid) && !clashes.some(({ key }) => key === field),
  );
  const agreed = [...clashes.map(({ key }) => key), ...staying.flatMap(({ field }) => field ?? [])].filter(
    (key) => decisions[key] === 'ours',
  );
  const writes = isOnReader && (preview.cardIsBehind || agreed.length > 0);
  const isReady = writes
    ? onCard?.budget.fits && clashes.every(({ key }) => decisions[key]) && mayWrite
    : preview.changes.length > 0;
  const act = (): Promise<void> => {
    if (!writes) return saveRecord();
    for (const clash of clashes)
      if (clash.kind === 'item' && decisions[clash.key] === 'theirs')
        setValues({ [clash.key]: asTyped(clash.keepAs, clash.isDate) });
    return writeCard(fullName(person.details), agreed);
  };
  useEnter(isReady && act);

  const side = (
    <>
      {writes && onCard && <Memory {...onCard} />}
      {isOnReader && (
        <Notice
          tone={look ? 'good' : 'info'}
          title={look ? 'Their card is on the reader' : 'Reading their card…'}
        />
      )}
      {!isOnReader && preview.cardIsBehind && (
        <Notice tone="info" title="Their card will be updated when it is next presented">
          <p>If they have it with them, place it on the reader now.</p>
        </Notice>
      )}
      {card && !preview.cardIsBehind && preview.changes.length > 0 && (
        <Notice tone="info" title="Nothing on their card has to change" />
      )}
      {preview.faceIsOutOfDate && (
        <Notice tone="warn" title="What is printed on their card will be out of date" />
      )}
      {writes && <TestCardChoice />}
    </>
  );
  const rows = changes.map(({ what, from, to }) => {
    const clash = clashes.find((other) => other.what === what);
    if (clash?.kind !== 'item') return [what, orNothing(from), orNothing(to)];
    return [what, orNothing(clash.onCard), orNothing(decisions[clash.key] === 'theirs' ? clash.onCard : to)];
  });
  return (
    <Page title="Check the changes" actions={<Steps at="Check" isChange />}>
      {failure && <FailureNotice failure={failure} />}
      <FinishOffer />
      <Columns side={side}>
        {writes && look && !look.ok && <Notice tone="bad" title={look.failure.message} />}
        {clashes.map((clash) => (
          <ClashQuestion key={clash.key} clash={clash} {...deciding} />
        ))}
        <OthersLikeThem sharing={preview.sharing} />
        <ChipSpellings respellings={preview.cardIsBehind ? preview.respellings : []} />
        <Panel
          title={
            changes.length
              ? `${counted(changes.length, 'change')} for ${fullName(person.details)}`
              : 'Nothing has been changed'
          }
        >
          {changes.length > 0 && <Table columns={['Item', 'Now', 'Will be']} rows={rows} />}
        </Panel>
        {staying.length > 0 && (
          <Panel title="Written by others, and left as it is">
            <OthersTable others={staying} {...deciding} />
          </Panel>
        )}
        <div className="row form-actions">
          <Button
            kind="primary"
            icon={writes ? Nfc : undefined}
            disabled={!isReady}
            aria-keyshortcuts="Enter"
            onClick={act}
          >
            {writes ? 'Save and update the card' : 'Save'}
          </Button>
          <Button kind="quiet" icon={ArrowLeft} onClick={() => backToForm()}>
            Back
          </Button>
        </div>
      </Columns>
    </Page>
  );
}
