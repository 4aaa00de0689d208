import { ArrowLeft, Camera, Pencil } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { shortChipName } from '../../shared/card/chips';
import { dateInWords } from '../../shared/dates';
import { chosenServices, fullName } from '../../shared/holder/cardholder';
import { isInUse, isUnfinished, REASONS, takesSupervisor, type CardView } from '../../shared/ipc/cards/types';
import type { HolderRecord } from '../../shared/ipc/people/types';
import { needsPin } from '../../shared/scheme/scheme';
import { inGroupsOfFour } from '../../shared/words';
import { announceSaved, ask, mayAct, useAnswer, useShell } from '../app/store';
import { call } from '../bridge';
import {
  CancelDialog,
  CancelledOnReader,
  CloseDialog,
  ReplaceDialog,
  ResetPinDialog,
  WipeDialog,
} from '../cards/card-actions';
import { Button } from '../components/Button';
import { HolderDetails, OffChipDetails } from '../components/HolderDetails';
import { Columns, Page, Panel } from '../components/layout';
import { MenuButton } from '../components/MenuButton';
import { Notice } from '../components/status';
import { Table } from '../components/Table';
import { readCard } from '../inspect/store';
import { AnotherBlank } from '../issuing/FinishOffer';
import { beginEditing, beginReplacing, catchUp, clearDeskOf } from '../issuing/purposes';
import { RekeyOffer } from '../keys/RekeyOffer';
import { CardFace } from '../printing/CardFace';
import { PaperWarnings, printOne, saveOne, SHEET_NAMES, styled } from '../printing/papers';
import { EraseDialog } from './EraseDialog';
import { History } from './History';
import { PhotoDialog } from './PhotoDialog';
import { focusStatus, OldCardStillValid, StatusNotice } from './StatusNotice';
import { openHolder } from './store';
import { CardState } from './words';

type Open = 'photo' | 'replace' | 'erase' | 'close' | ['cancel' | 'wipe' | 'pin', CardView];
type MenuItems = [string, () => unknown][];

function Face({
  record,
  onPhoto,
  onChange,
}: {
  record: HolderRecord;
  onPhoto(): void;
  onChange(): void;
}): ReactNode {
  const { id, revision, photo, details, scheme, cards } = record;
  const card = cards.find(isInUse);
  const printable = card && { card, details, photo };
  const printing: MenuItems = (['faces', 'letters'] as const).flatMap((what): MenuItems => [
    [`Print the ${SHEET_NAMES[what]}`, () => printOne(what, printable!).then(onChange)],
    [`Save the ${SHEET_NAMES[what]} as PDF`, () => saveOne(what, printable!)],
  ]);
  return (
    <>
      {printable && !card.suspendedAt ? (
        <CardFace {...styled(printable)} photo={photo} />
      ) : (
        photo && <img className="person-photo" src={photo} alt="The cardholder" />
      )}
      <div className="row">
        <Button small icon={Camera} onClick={onPhoto}>
          {photo ? 'Change photo' : 'Add a photo'}
        </Button>
        {printable && scheme && <MenuButton label="Print" items={printing} />}
        {photo && (
          <Button
            small
            kind="quiet"
            onClick={() => ask('holders.setPhoto', { holder: { id, revision } }).then(onChange)}
          >
            Remove photo
          </Button>
        )}
      </div>
      {printable && <PaperWarnings details={details} />}
    </>
  );
}

function Cards({
  cards,
  onCancel,
  onChange,
}: {
  cards: CardView[];
  onCancel(card: CardView): void;
  onChange(): void;
}): ReactNode {
  const rows = cards.map((card) => [
    <>
      {inGroupsOfFour(card.holder.cardNumber)}
      <div className="small muted">
        {shortChipName(card.chip)}, {card.uid}
      </div>
    </>,
    <>
      {dateInWords(card.holder.expiry)}
      <div className="small muted">
        {card.scheme.name}, version {card.scheme.version}
      </div>
    </>,
    <div className="row">
      <CardState {...card} {...card.holder} />
      {isInUse(card) && !card.suspendedAt && (
        <Button kind="link" onClick={() => ask('cards.suspend', card.id).then(onChange).then(focusStatus)}>
          Suspend
        </Button>
      )}
      {card.reason ? (
        <span className="small muted">{REASONS[card.reason]}</span>
      ) : (
        <Button kind="link" onClick={() => onCancel(card)}>
          Cancel card
        </Button>
      )}
    </div>,
  ]);
  return <Table columns={['Card', 'Valid until', 'Status']} rows={rows} />;
}

function OutOfDate({
  record,
  onReader,
  onChange,
}: {
  record: HolderRecord;
  onReader?: CardView;
  onChange(): void;
}): ReactNode {
  const card = record.cards.find(isInUse);
  return (
    <>
      {record.cardIsBehind && (
        <Notice tone="info" title="Their card does not have the latest details">
          {card!.suspendedAt ? (
            <p>It can be updated once it is reinstated.</p>
          ) : onReader?.id === card!.id && onReader.status === 'issued' ? (
            <Button small onClick={() => catchUp(onReader)}>
              Update the card
            </Button>
          ) : (
            <p>It will be updated when it is next presented at a desk.</p>
          )}
        </Notice>
      )}
      {record.faceIsOutOfDate && (
        <Notice tone="warn" title="The name or photo printed on their card is out of date">
          <div className="row">
            <span>Replace the card, or print it again.</span>
            <Button kind="link" onClick={() => ask('cards.notePrinted', card!.id).then(onChange)}>
              It has been printed again
            </Button>
          </div>
        </Notice>
      )}
    </>
  );
}

export function HolderPage({ id }: { id: string }): ReactNode {
  const [record, reload] = useAnswer('holders.open', id);
  const seen = useShell(({ station }) => station.card);
  const seenKeys = 'card' in seen && `${seen.card.keyVersion} ${seen.card.pinVersion}`;
  const [open, setOpen] = useState<Open>();
  // When the card on the reader changes, its record may have.
  useEffect(reload, [reload, seen.kind, seenKeys]);
  const back = (
    <Button kind="quiet" icon={ArrowLeft} onClick={() => openHolder(undefined)}>
      All cardholders
    </Button>
  );
  if (!record) return <Page title="Cardholder" actions={back} />;

  const { cards, history, details, scheme, closed } = record;
  const inUse = cards.find(isInUse);
  const onReader = 'card' in seen && seen.card.holderId === id ? seen.card : undefined;
  const mayIssue = scheme && (!takesSupervisor(closed) || mayAct('supervisor'));
  const close = (): void => {
    setOpen(undefined);
    reload();
  };
  const more: (MenuItems[number] | false | undefined)[] = [
    onReader && ['Inspect the card on the reader', readCard],
    onReader && mayAct('supervisor') && ['Wipe the card on the reader', () => setOpen(['wipe', onReader])],
    closed !== 'deceased' && ['Close their record', () => setOpen('close')],
    mayAct('supervisor') && [
      'Export their data',
      () => announceSaved(ask('holders.export', id)).then(reload),
    ],
    mayAct('supervisor') && ['Erase this person', () => setOpen('erase')],
  ];
  const actions = (
    <>
      {back}
      <Button kind="primary" icon={Pencil} disabled={!scheme} onClick={() => beginEditing(record)}>
        Edit details
      </Button>
      {inUse && chosenServices(inUse.scheme, inUse.holder).some(needsPin) && (
        <Button onClick={() => setOpen(['pin', inUse])}>Reset PIN</Button>
      )}
      {cards.length > 0 && (
        <Button disabled={!mayIssue} onClick={() => beginReplacing(record, 'renewed')}>
          Renew
        </Button>
      )}
      <Button
        disabled={!mayIssue}
        onClick={() => (inUse ? setOpen('replace') : beginReplacing(record, cards[0] && 'lost'))}
      >
        {cards.length ? 'Replace' : 'Issue a card'}
      </Button>
      {more.some(Boolean) && (
        <MenuButton label="More" large items={more.filter((item) => Array.isArray(item))} />
      )}
    </>
  );
  return (
    <Page title={fullName(details)} actions={actions}>
      <StatusNotice record={record} onChange={reload} />
      {onReader && <CancelledOnReader />}
      {cards.some(isUnfinished) && (
        <Notice tone="warn" title="A card of theirs is half-written. Place it on the reader to finish it.">
          <AnotherBlank personId={id} />
        </Notice>
      )}
      <OldCardStillValid record={record} onChange={reload} />
      <OutOfDate record={record} onReader={onReader} onChange={reload} />
      {onReader && <RekeyOffer />}
      <Columns side={<Face record={record} onPhoto={() => setOpen('photo')} onChange={reload} />}>
        {scheme && (
          <Panel title="Details">
            <HolderDetails scheme={scheme} holder={details} />
            <OffChipDetails scheme={scheme} holder={details} />
          </Panel>
        )}
        {cards.length > 0 && (
          <Panel title="Cards">
            <Cards cards={cards} onCancel={(chosen) => setOpen(['cancel', chosen])} onChange={reload} />
          </Panel>
        )}
        <Panel title="History">
          <History history={history} />
        </Panel>
      </Columns>
      {open === 'photo' && <PhotoDialog holder={record} onClose={close} />}
      {open === 'replace' && <ReplaceDialog record={record} onClose={close} />}
      {open === 'close' && <CloseDialog record={record} onClose={close} />}
      {open === 'erase' && (
        <EraseDialog
          details={record.details}
          send={() => call('holders.erase', id)}
          onErased={() => (clearDeskOf(id), openHolder(undefined))}
          onClose={() => setOpen(undefined)}
        >
          Their details, history, photo and card images are removed, any card in use is cancelled, and they
          are taken out of every batch.
        </EraseDialog>
      )}
      {Array.isArray(open) && open[0] === 'cancel' && <CancelDialog card={open[1]} onClose={close} />}
      {Array.isArray(open) && open[0] === 'wipe' && <WipeDialog card={open[1]} onClose={close} />}
      {Array.isArray(open) && open[0] === 'pin' && <ResetPinDialog card={open[1]} onClose={close} />}
    </Page>
  );
}
