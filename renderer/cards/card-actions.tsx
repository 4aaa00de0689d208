import { useEffect, useState, type ReactNode } from 'react';
import type { OtherData } from '../../shared/citizen/others';
import { DIRECTORY_AID } from '../../shared/citizen/profile';
import { fieldFailure, reportOf } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import {
  CLOSURES,
  isClosure,
  REASONS,
  type CardView,
  type Closure,
  type Reason,
} from '../../shared/ipc/cards/types';
import type { Answer } from '../../shared/ipc/contract';
import type { Issued } from '../../shared/ipc/issuing/types';
import type { HolderRecord } from '../../shared/ipc/people/types';
import { inGroupsOfFour } from '../../shared/words';
import { mayAct, toast, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Choice, SelectField, TextField } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Notice } from '../components/status';
import { TestCardChoice, useMayWrite } from '../issuing/CardReadiness';
import { OthersTable } from '../issuing/OthersData';
import { beginReplacing } from '../issuing/purposes';
import { useDesk } from '../issuing/state';
import { dayOf } from '../people/words';

type Chosen = Exclude<Reason, 'erased'>;
const optionsOf = (...reasons: Chosen[]): [Chosen, string][] =>
  reasons.map((reason) => [reason, REASONS[reason]]);

interface Props {
  card: CardView;
  onClose(): void;
}

export function CancelDialog({ card, onClose }: Props): ReactNode {
  const form = useForm({ reason: 'lost' });
  return (
    <FormDialog
      title={`Cancel card ${inGroupsOfFour(card.holder.cardNumber)}?`}
      action="Cancel card"
      dismiss="Keep it"
      danger
      form={form}
      send={({ reason }) => call('cards.cancel', { id: card.id, reason: reason as Chosen })}
      onClose={onClose}
    >
      <p>It goes on the hotlist for good. If it may turn up, suspend it instead.</p>
      <SelectField
        label="Reason"
        options={optionsOf('lost', 'stolen', 'damaged', 'returned', 'mistake', ...CLOSURES)}
        hint={isClosure(form.values.reason) ? 'This closes their record too.' : undefined}
        {...form.bind('reason')}
      />
    </FormDialog>
  );
}

export function ReplaceDialog({ record, onClose }: { record: HolderRecord; onClose(): void }): ReactNode {
  const [reason, setReason] = useState<Chosen>('lost');
  return (
    <Dialog
      title="Replace the card"
      action="Continue"
      onAction={() => beginReplacing(record, reason)}
      onClose={onClose}
    >
      <SelectField
        label="Reason"
        value={reason}
        options={optionsOf('lost', 'stolen', 'damaged', 'mistake')}
        onChange={setReason}
      />
      <p>The old card goes on the hotlist as soon as the new one is written.</p>
      <p>
        What providers have written on it, such as a balance, is not carried over. They must put it on the new
        card.
      </p>
    </Dialog>
  );
}

export function WipeDialog({ card, onClose }: Props): ReactNode {
  const form = useForm({});
  const [sure, setSure] = useState(false);
  const [others, setOthers] = useState<OtherData[]>();
  // A card that cannot be read is refused by the wipe itself, with its reason.
  useEffect(
    () => void call('cards.others', card.id).then((answer) => setOthers(answer.ok ? answer.value : [])),
    [card.id],
  );
  return (
    <FormDialog
      title="Wipe the card on the reader?"
      action={form.busy ? 'Wiping…' : 'Wipe it'}
      danger
      incomplete={!sure || !others}
      form={form}
      send={() => call('cards.wipe', card.id)}
      onDone={() => toast('good', 'The card is blank again.')}
      onClose={onClose}
    >
      <Notice tone="warn" title="Everything on the chip will be destroyed, and cannot be brought back">
        <p>
          Number {inGroupsOfFour(card.holder.cardNumber)} is cancelled and never used again. A card that
          carries ITSO, or anything of another issuer’s, is refused.
        </p>
      </Notice>
      {!others && <p className="muted">Looking for what others have written…</p>}
      {others && others.length > 0 && (
        <>
          <p>
            {others.every(
              ({ aid }) =>
                aid === DIRECTORY_AID || card.scheme.services.some((service) => service.aid === aid),
            )
              ? 'Others have written to this card. Ask them before you wipe it.'
              : 'This card cannot be wiped: it carries something of another issuer’s.'}
          </p>
          <OthersTable others={others} />
        </>
      )}
      <Choice label="This card has been handed back" checked={sure} onChange={setSure} />
    </FormDialog>
  );
}

export function CancelledOnReader(): ReactNode {
  const card = useShell(({ station }) => (station.card.kind === 'cancelled' ? station.card.card : undefined));
  const [wiping, setWiping] = useState<CardView>();
  return (
    <>
      {card && (
        <Notice
          tone="bad"
          title={`The card on the reader was cancelled on ${dayOf(card.cancelledAt!)}: ${REASONS[card.reason!].toLowerCase()}`}
        >
          <p>Its number is {inGroupsOfFour(card.holder.cardNumber)}. Keep it, and do not hand it back.</p>
          {mayAct('supervisor') && (
            <Button small onClick={() => setWiping(card)}>
              Wipe it for use again
            </Button>
          )}
        </Notice>
      )}
      {wiping && <WipeDialog card={wiping} onClose={() => setWiping(undefined)} />}
    </>
  );
}

export function CloseDialog({ record, onClose }: { record: HolderRecord; onClose(): void }): ReactNode {
  const form = useForm({ reason: '' });
  return (
    <FormDialog
      title={`Close ${fullName(record.details)}’s record?`}
      action="Close the record"
      danger
      incomplete={!form.values.reason}
      form={form}
      send={({ reason }) => call('holders.close', { id: record.id, reason: reason as Closure })}
      onClose={onClose}
    >
      <p>Any card of theirs is cancelled, and they get no renewal. A supervisor can reopen it.</p>
      <SelectField
        label="Reason"
        options={[['', 'Choose one'], ...optionsOf(...CLOSURES)]}
        {...form.bind('reason')}
      />
    </FormDialog>
  );
}

export function ResetPinDialog({ card, onClose }: Props): ReactNode {
  const form = useForm({ pin: '', pinAgain: '' });
  const { station } = useShell();
  const [isOnReader, mayWrite] = ['card' in station.card && station.card.card.id === card.id, useMayWrite()];
  const send = async ({ pin, pinAgain }: typeof form.values): Promise<Answer<Issued>> =>
    pin === pinAgain
      ? call('desk.resetPin', {
          cardId: card.id,
          pin,
          testCard: useDesk.getState().testCardTap === station.tap,
        })
      : { ok: false, failure: reportOf(fieldFailure('pinAgain', 'The two PINs must be the same')) };
  return (
    <FormDialog
      title="Reset PIN"
      action={form.busy ? 'Writing…' : 'Set the new PIN'}
      incomplete={!isOnReader || !mayWrite}
      form={form}
      send={send}
      onDone={({ notes = [] }) => toast('good', ['The new PIN is on the card.', ...notes].join(' '))}
      onClose={onClose}
    >
      {!isOnReader && <Notice tone="info" title="Place their card on the reader" />}
      <p>Check who they are, then ask them to type 4 to 12 digits. The old PIN is not needed.</p>
      <TextField label="New PIN" type="password" inputMode="numeric" {...form.bind('pin')} />
      <TextField label="New PIN again" type="password" inputMode="numeric" {...form.bind('pinAgain')} />
      {isOnReader && <TestCardChoice />}
    </FormDialog>
  );
}
