import { useState, type ReactNode } from 'react';
import { chosenServices } from '../../shared/holder/cardholder';
import type { CardView } from '../../shared/ipc/cards/types';
import { needsPin } from '../../shared/scheme/scheme';
import { toast, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { TextField } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { Notice } from '../components/status';

function RekeyDialog({ card, onClose }: { card: CardView; onClose(): void }): ReactNode {
  const form = useForm({ pin: '' });
  const hasPin = chosenServices(card.scheme, card.holder).some(needsPin);
  const isPinOnly = useShell(({ app }) => app.keyVersion === card.keyVersion);
  return (
    <FormDialog
      title="Update this card’s keys"
      action={form.busy ? 'Updating…' : 'Update the keys'}
      incomplete={isPinOnly && !form.values.pin}
      harmless
      form={form}
      send={({ pin }) => call('desk.rekey', { cardId: card.id, pin, testCard: false })}
      onDone={({ notes = [] }) => toast('good', ['The card has the newest keys.', ...notes].join(' '))}
      onClose={onClose}
    >
      <p>
        Leave the card on the reader for a few seconds. Its details, its PIN and what others have written stay
        as they are.
      </p>
      {hasPin && (
        <TextField
          label={isPinOnly ? 'Their PIN' : 'Their PIN (optional)'}
          type="password"
          inputMode="numeric"
          hint="Ask them to type it. The key for their PIN cannot be updated without it, but setting a new PIN does the same."
          {...form.bind('pin')}
        />
      )}
    </FormDialog>
  );
}

/** For the card on the reader, if it has older keys than new cards get. */
export function RekeyOffer(): ReactNode {
  const { app, station } = useShell();
  const [updating, setUpdating] = useState<CardView>();
  const card = station.card.kind === 'issued' ? station.card.card : undefined;
  const isOlder = card && card.keyVersion < (app.keyVersion ?? 0);
  return (
    <>
      {(isOlder || card?.pinVersion) && (
        <Notice
          tone={isOlder ? 'warn' : 'info'}
          title={isOlder ? 'This card has older keys' : 'This card’s PIN has an older key'}
        >
          <Button small onClick={() => setUpdating(card)}>
            Update its keys
          </Button>
        </Notice>
      )}
      {updating && <RekeyDialog card={updating} onClose={() => setUpdating(undefined)} />}
    </>
  );
}
