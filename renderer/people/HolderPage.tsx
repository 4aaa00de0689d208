import { ArrowLeft, Camera, Pencil } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { shortChipName } from '../../shared/card/chips';
import { dateInWords } from '../../shared/dates';
import { fullName } from '../../shared/holder/cardholder';
import { isUnfinished, REASONS, type CardView } from '../../shared/ipc/cards/types';
import type { HolderRecord } from '../../shared/ipc/people/types';
import { inGroupsOfFour } from '../../shared/words';
import { announceSaved, ask, mayAct, useAnswer, useShell } from '../app/store';
import { whatHappened } from '../audit/what-happened';
import { call } from '../bridge';
import { CancelDialog, CancelledOnReader, ReplaceDialog, WipeDialog } from '../cards/card-actions';
import { Button } from '../components/Button';
import { HolderDetails } from '../components/HolderDetails';
import { Columns, Page, Panel } from '../components/layout';
import { MenuButton } from '../components/MenuButton';
import { Notice } from '../components/status';
import { Table } from '../components/Table';
import { readCard } from '../inspect/store';
import { beginAmending, beginReplacing } from '../issuing/purposes';
import { RekeyOffer } from '../keys/RekeyOffer';
import { CardFace } from '../printing/CardFace';
import { Letter } from '../printing/Letter';
import { printOut, saveAsPdf } from '../printing/print';
import { EraseDialog } from './EraseDialog';
import { PhotoDialog } from './PhotoDialog';
import { openHolder } from './store';
import { CardState, momentOf } from './words';

type Open = 'photo' | 'replace' | 'erase' | ['cancel' | 'wipe', CardView];
type MenuItems = [string, () => unknown][];

function Face({
  record,
  card,
  onPhoto,
  onChange,
}: {
  record: HolderRecord;
  card: CardView;
  onPhoto(): void;
  onChange(): void;
}): ReactNode {
  const { id, revision, photo } = record;
  const [face, letter] = [
    <CardFace scheme={card.scheme} holder={card.holder} photo={photo} />,
    <Letter card={card} />,
  ];
  const { cardNumber } = card.holder;
  const printing: MenuItems = [
    ['Print the card face', () => printOut(face, 'card')],
    ['Print the letter', () => printOut(letter, 'a4')],
    ['Card face as PDF', () => saveAsPdf(`card-${cardNumber}`, face, 'card')],
    ['Letter as PDF', () => saveAsPdf(`letter-${cardNumber}`, letter)],
  ];
  return (
    <>
      {face}
      <div className="row">
        <Button small icon={Camera} onClick={onPhoto}>
          {photo ? 'Change photo' : 'Add a photo'}
        </Button>
        {card.status === 'issued' && <MenuButton label="Print" items={printing} />}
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
    </>
  );
}

function Cards({ cards, onCancel }: { cards: CardView[]; onCancel(card: CardView): void }): ReactNode {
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
      <CardState status={card.status} expiry={card.holder.expiry} />
      {card.reason ? (
        <span className="small muted">{REASONS[card.reason]}</span>
      ) : (
        <Button kind="link" onClick={() => onCancel(card)}>
          Cancel it
        </Button>
      )}
    </div>,
  ]);
  return <Table columns={['Card', 'Valid until', 'State']} rows={rows} />;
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

  const { cards, history, details } = record;
  const card = cards.find(({ status }) => status === 'issued') ?? cards[0]!;
  const onReader = 'card' in seen && seen.card.holderId === id ? seen.card : undefined;
  const close = (): void => {
    setOpen(undefined);
    reload();
  };
  const more: (MenuItems[number] | false | undefined)[] = [
    onReader && ['Inspect the card on the reader', readCard],
    onReader && mayAct('supervisor') && ['Wipe the card on the reader', () => setOpen(['wipe', onReader])],
    mayAct('supervisor') && [
      'Export all that is held on them',
      () => announceSaved(ask('holders.export', id)).then(reload),
    ],
    mayAct('supervisor') && ['Erase this person', () => setOpen('erase')],
  ];
  const actions = (
    <>
      {back}
      <Button
        kind="primary"
        icon={Pencil}
        disabled={card.status !== 'issued'}
        onClick={() => beginAmending(record, card)}
      >
        Change the card
      </Button>
      <Button onClick={() => beginReplacing(record, 'renewed')}>Renew</Button>
      <Button onClick={() => setOpen('replace')}>Replace</Button>
      {more.some(Boolean) && (
        <MenuButton label="More" large items={more.filter((item) => Array.isArray(item))} />
      )}
    </>
  );
  return (
    <Page title={fullName(details)} actions={actions}>
      {onReader && <CancelledOnReader />}
      {onReader && <RekeyOffer />}
      {cards.some(isUnfinished) && (
        <Notice
          tone="warn"
          title="A card of theirs is half-written. Lay it on the reader to finish it, or cancel it."
        />
      )}
      <Columns side={<Face record={record} card={card} onPhoto={() => setOpen('photo')} onChange={reload} />}>
        <Panel title="Details">
          <HolderDetails scheme={card.scheme} holder={card.holder} />
        </Panel>
        <Panel title="Cards">
          <Cards cards={cards} onCancel={(chosen) => setOpen(['cancel', chosen])} />
        </Panel>
        <Panel title="History">
          <Table
            columns={['When', 'What', 'Who']}
            rows={history.map((entry) => [
              momentOf(entry.at),
              whatHappened(entry),
              `${entry.operator}, at ${entry.desk}`,
            ])}
          />
        </Panel>
      </Columns>
      {open === 'photo' && <PhotoDialog holder={record} onClose={close} />}
      {open === 'replace' && <ReplaceDialog record={record} onClose={close} />}
      {open === 'erase' && (
        <EraseDialog
          details={record.details}
          send={() => call('holders.erase', id)}
          onErased={() => openHolder(undefined)}
          onClose={() => setOpen(undefined)}
        >
          Their details, photo and card images are removed, any card in use is cancelled, and they are taken
          out of every batch.
        </EraseDialog>
      )}
      {Array.isArray(open) &&
        (open[0] === 'cancel' ? (
          <CancelDialog card={open[1]} onClose={close} />
        ) : (
          <WipeDialog card={open[1]} onClose={close} />
        ))}
    </Page>
  );
}
