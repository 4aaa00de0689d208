import { localDate } from '../../shared/dates';
import { fullName } from '../../shared/holder/cardholder';
import { presentCard } from '../../shared/holder/standing';
import { isInUse, isUnfinished, type CardView, type Reason } from '../../shared/ipc/cards/types';
import type { HolderRecord } from '../../shared/ipc/people/types';
import { ask, currentScheme, goTo, toast, useShell } from '../app/store';
import { call } from '../bridge';
import { openCard } from '../people/store';
import { asTyped, draftOf, type Draft } from './draft';
import { useDesk, type Purpose } from './state';
import { backToForm, checkDetails, clearForm, write } from './store';

/** A PIN that was made for someone is kept nowhere else, so other work at the desk waits for its letter. */
function waitsForPinLetter(): boolean {
  const { step } = useDesk.getState();
  if (step.name !== 'done' || !step.pin) return false;
  goTo('desk');
  toast('bad', `First finish with ${fullName(step.issued.card.holder)}’s PIN letter.`);
  return true;
}

function begin(purpose: Purpose, values: Draft['values'] = {}): void {
  const draft = draftOf(purpose.scheme, purpose.person.details);
  // A new cardholder's half-typed form is put by until this is over.
  useDesk.setState((state) => ({
    purpose,
    draft: { ...draft, values: { ...draft.values, ...values } },
    photo: undefined,
    madePin: undefined,
    shelved: state.purpose ? state.shelved : { draft: state.draft, photo: state.photo },
    problems: [],
    step: { name: 'form' },
  }));
  goTo('desk');
}

export function beginEditing(person: HolderRecord): void {
  if (person.scheme && !waitsForPinLetter())
    begin({ kind: 'edit', person, scheme: person.scheme, card: person.cards.find(isInUse) });
}

/** Under the latest version of the scheme that their last card had. A renewal shows the form first, since years have passed. */
export async function beginReplacing(
  person: HolderRecord,
  reason?: Exclude<Reason, 'erased'>,
  typedPin?: string,
): Promise<void> {
  if (waitsForPinLetter()) return;
  const card = reason === 'renewed' ? presentCard(person.cards) : person.cards[0];
  const scheme =
    useShell.getState().app.schemes.find(({ id }) => id === person.scheme?.id) ?? currentScheme()!;
  // A replacement runs out when the card it replaces would have. A renewal starts afresh.
  const keepsExpiry = card && reason !== 'renewed' && card.holder.expiry > localDate(new Date());
  begin(
    { kind: 'replace', person, card, scheme, reason },
    {
      expiry: keepsExpiry ? asTyped(card.holder.expiry, true) : '',
      ...(typedPin ? { pin: typedPin, pinAgain: typedPin } : { makePin: 'yes' }),
    },
  );
  if (card && reason !== 'renewed') await checkDetails({ skipsPhoto: true });
}

/** Gives a half-written card up, and goes on with another blank. */
export async function giveUpCard(personId: string): Promise<void> {
  const card = (await ask('holders.open', personId))?.cards.find(isUnfinished);
  if (!card) return toast('bad', 'That card has been finished or cancelled already.');
  // One that is in use is cancelled only when its replacement is whole.
  if (card.status === 'writing') await ask('cards.cancel', { id: card.id, reason: 'damaged' });
  const [person, { unfinished }] = [await ask('holders.open', personId), useDesk.getState()];
  const reason =
    card.status === 'writing' ? (card.replacing as Exclude<Reason, 'erased'> | undefined) : 'damaged';
  const typedPin = unfinished?.personId === personId && !unfinished.isMade ? unfinished.pin : undefined;
  if (person) await beginReplacing({ ...person, cards: [card] }, reason, typedPin);
}

/** A card that has fallen behind its record catches up as it is presented. The clerk is asked only what must be. */
export async function catchUp(card: CardView): Promise<void> {
  if (waitsForPinLetter()) return;
  goTo('desk');
  const answer = await write(fullName(card.holder), (testCard) =>
    call('desk.sync', { cardId: card.id, testCard }),
  );
  if (answer.ok || answer.failure.cardState === 'half-written') return;
  backToForm();
  const person =
    ['others-data', 'bad-cardholder', 'test-card-only'].includes(answer.failure.code) &&
    (await ask('holders.open', card.holderId!));
  if (person) {
    beginEditing(person);
    return checkDetails();
  }
  openCard(card);
  toast('bad', `The card was not updated. ${answer.failure.message}`);
}

/** For someone who has been erased. */
export function clearDeskOf(personId: string): void {
  const { step, purpose } = useDesk.getState();
  const isInHand = purpose?.person.id === personId;
  const named =
    step.name === 'done' ? step.issued.card.holderId : step.name === 'interrupted' && step.failure.personId;
  if (isInHand) clearForm();
  if (isInHand || named === personId) backToForm();
}
