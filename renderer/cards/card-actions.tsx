import { useEffect, useState, type ReactNode } from 'react';
import type { OtherData } from '../../shared/citizen/others';
import { REASONS, type CardView, type Reason } from '../../shared/ipc/cards/types';
import type { HolderRecord } from '../../shared/ipc/people/types';
import { inGroupsOfFour } from '../../shared/words';
import { mayAct, toast, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Choice, SelectField } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Notice } from '../components/status';
import { OthersTable } from '../issuing/OthersData';
import { beginReplacing } from '../issuing/purposes';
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
      action="Cancel the card"
      dismiss="Keep it"
      danger
      form={form}
      send={({ reason }) => call('cards.cancel', { id: card.id, reason: reason as Chosen })}
      onClose={onClose}
    >
      <p>It goes on the hotlist for good. A cancelled card cannot be brought back, only replaced.</p>
      <SelectField
        label="Reason"
        options={optionsOf('lost', 'stolen', 'damaged', 'returned', 'ineligible', 'mistake')}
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
      action="Go to the details"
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
          <p>Others have written to this card. Ask them before you wipe it.</p>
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
