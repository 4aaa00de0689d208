import { ArrowLeft, Nfc } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import { isInUse } from '../../shared/ipc/cards/types';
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
import { ClashQuestion, OthersTable, useDecisions } from './OthersData';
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
      {budget.cautiousBytes > budget.usedBytes ? (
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
    'card' in station.card && station.card.card.id === card?.id && isInUse(station.card.card)
      ? station.tap
      : undefined,
  );
  const isHalfChanged = useShell(({ station }) => station.card.kind === 'unfinished') && tap !== undefined;
  const [isOnReader, look, mayWrite] = [tap !== undefined, useLook(card?.id, tap), useMayWrite()];
  const onCard = look?.ok ? look.value : undefined;
  const { changes = preview.changes, clashes = [], others = [] } = onCard ?? {};
  const deciding = useDecisions(clashes, others);
  const { decisions } = deciding;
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
  const writes = isOnReader && (isHalfChanged || preview.cardIsBehind || agreed.length > 0);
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
      {card && !writes && !preview.cardIsBehind && preview.changes.length > 0 && (
        <Notice tone="info" title="Nothing on their card has to change" />
      )}
      {preview.faceIsOutOfDate && (
        <Notice tone="warn" title="What is printed on their card will be out of date" />
      )}
      {writes && <TestCardChoice />}
    </>
  );
  const rows = changes.flatMap(({ what, from, to }) => {
    const clash = clashes.find((other) => other.what === what);
    if (clash?.kind !== 'item') return [[what, orNothing(from), orNothing(to)]];
    return decisions[clash.key] === 'theirs' ? [] : [[what, orNothing(clash.onCard), orNothing(to)]];
  });
  const isPuttingBack = staying.some(({ field }) => field && agreed.includes(field));
  const withoutChanges = isHalfChanged
    ? 'The unfinished change will be finished'
    : isPuttingBack
      ? 'What we wrote will be put back'
      : changes.length
        ? 'Their record will say what is on the card'
        : 'Nothing has been changed';
  return (
    <Page title="Check the changes" actions={<Steps at="Check" isChange />}>
      {failure && <FailureNotice failure={failure} />}
      {!isHalfChanged && <FinishOffer />}
      <Columns side={side}>
        {writes && look && !look.ok && <Notice tone="bad" title={look.failure.message} />}
        {clashes.map((clash) => (
          <ClashQuestion key={clash.key} clash={clash} {...deciding} />
        ))}
        <OthersLikeThem sharing={preview.sharing} />
        <ChipSpellings respellings={preview.cardIsBehind ? preview.respellings : []} />
        <Panel
          title={
            rows.length ? `${counted(rows.length, 'change')} for ${fullName(person.details)}` : withoutChanges
          }
        >
          {rows.length > 0 && <Table columns={['Item', 'Now', 'Will be']} rows={rows} />}
        </Panel>
        {staying.length > 0 && (
          <Panel title={isPuttingBack ? 'Written by others' : 'Written by others, and left as it is'}>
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
