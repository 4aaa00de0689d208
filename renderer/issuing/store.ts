import type { FieldProblem } from '../../shared/errors';
import { chosenServices, fullName } from '../../shared/holder/cardholder';
import type { CardView } from '../../shared/ipc/cards/types';
import type { Answer, RequestOf } from '../../shared/ipc/contract';
import type { CardAmendment, Issued } from '../../shared/ipc/issuing/types';
import { Queue } from '../../shared/queue';
import { needsPin, type Scheme } from '../../shared/scheme/scheme';
import { currentScheme, toast, useShell } from '../app/store';
import { call, listen } from '../bridge';
import { openHolder } from '../people/store';
import { EMPTY_DRAFT, servicesOf, toHolder, type Draft } from './draft';
import { useDesk, type Step } from './state';

listen('progress', (progress) =>
  useDesk.setState(({ step }) => (step.name === 'writing' ? { step: { ...step, progress } } : {})),
);

/** The desk is shown only where there is a scheme. */
export function deskScheme(state = useShell.getState()): Scheme {
  return useDesk.getState().purpose?.scheme ?? currentScheme(state)!;
}

export function setValues(values: Draft['values']): void {
  useDesk.setState(({ draft }) => ({ draft: { ...draft, values: { ...draft.values, ...values } } }));
}

export function chooseService(id: string, chosen: boolean): void {
  useDesk.setState(({ draft }) => ({
    draft: {
      ...draft,
      services: [...draft.services.filter((other) => other !== id), ...(chosen ? [id] : [])],
    },
  }));
}

export function backToForm(focus?: string): void {
  useDesk.setState({ step: { name: 'form', focus } });
}

export const nextCardholder = (): void => backToForm('forename');

export function clearForm(): void {
  useDesk.setState(({ shelved }) => ({
    draft: shelved?.draft ?? EMPTY_DRAFT,
    photo: shelved?.photo,
    madePin: undefined,
    shelved: undefined,
    purpose: undefined,
    problems: [],
  }));
}

/** Whether the form must ask for one: a card that has a PIN keeps it. */
export function needsNewPin(): boolean {
  const { draft, purpose } = useDesk.getState();
  const card = purpose?.kind === 'edit' ? purpose.card : undefined;
  if (purpose?.kind === 'edit' && (!card || chosenServices(card.scheme, card.holder).some(needsPin)))
    return false;
  return servicesOf(deskScheme(), draft).some(needsPin);
}

export function madeUpPin(): string {
  return String(crypto.getRandomValues(new Uint32Array(1))[0]! % 10_000).padStart(4, '0');
}

function pinOfForm(): string | undefined {
  const { draft, madePin = madeUpPin() } = useDesk.getState();
  if (!needsNewPin()) return undefined;
  useDesk.setState({ madePin });
  return draft.values.makePin ? madePin : (draft.values.pin ?? '');
}

/** What goes in the record. */
export function recordOfForm(): RequestOf<'desk.preview'>['holder'] {
  return toHolder(deskScheme(), useDesk.getState().draft);
}

/** The same, with what belongs to the card. */
function cardOfForm(): RequestOf<'desk.preview'>['holder'] {
  const { draft, purpose } = useDesk.getState();
  const [{ cardNumber = '', expiry = '' }, pin] = [draft.values, pinOfForm()];
  return toHolder(deskScheme(), draft, {
    ...(purpose?.kind !== 'edit' && { cardNumber, expiry }),
    ...(pin !== undefined && { pin }),
  });
}

function pinProblems(others: FieldProblem[]): FieldProblem[] {
  const { pin = '', pinAgain = '', makePin } = useDesk.getState().draft.values;
  if (!needsNewPin() || makePin || others.some(({ field }) => field === 'pin')) return [];
  if (!pin) return [{ field: 'pin', message: 'Enter the PIN' }];
  return pin === pinAgain ? [] : [{ field: 'pinAgain', message: 'The two PINs must be the same' }];
}

/** The check page for what is in the form. */
async function previewStep(): Promise<Answer<Step>> {
  const { purpose } = useDesk.getState();
  if (purpose?.kind === 'edit') {
    const answer = await call('holders.previewUpdate', { id: purpose.person.id, holder: recordOfForm() });
    return answer.ok ? { ok: true, value: { name: 'check-changes', preview: answer.value } } : answer;
  }
  const answer = await call('desk.preview', {
    scheme: deskScheme().id,
    holder: cardOfForm(),
    existing: purpose?.person.id,
  });
  return answer.ok ? { ok: true, value: { name: 'check', preview: answer.value } } : answer;
}

/** Goes on to the photo, unless there is one already. */
export async function checkDetails({ skipsPhoto = false } = {}): Promise<void> {
  const answer = await previewStep();
  const found = answer.ok ? [] : answer.failure.problems;
  const problems = [...found, ...pinProblems(found)];
  const { photo, purpose } = useDesk.getState();
  if (problems.length) useDesk.setState({ problems, step: { name: 'form' } });
  else if (!answer.ok) toast('bad', answer.failure.message);
  else if (answer.value.name !== 'check' || skipsPhoto || (photo ?? purpose?.person.photo))
    useDesk.setState({ problems, step: answer.value });
  else useDesk.setState({ problems, step: { ...answer.value, name: 'photo' } });
}

/** The memory sum on the check page depends on the card in hand. */
export async function refreshPreview(): Promise<void> {
  const answer = await previewStep();
  useDesk.setState(({ step }) =>
    answer.ok && step.name === answer.value.name ? { step: { ...step, ...answer.value } as Step } : {},
  );
}

/** The reader refuses a second job, so a change waits for the look that came before it. */
const looking = new Queue();

export function lookAtCard(cardId: string): Promise<Answer<CardAmendment>> {
  return looking.run(() => call('desk.lookAtCard', { cardId, holder: cardOfForm() }));
}

function sendForm(testCard: boolean, agreed: string[], schemeVersion?: number): Promise<Answer<Issued>> {
  const { purpose, photo } = useDesk.getState();
  const [holder, existing] = [
    cardOfForm(),
    purpose && { id: purpose.person.id, revision: purpose.person.revision },
  ];
  if (purpose?.kind === 'edit')
    return looking.run(() =>
      call('desk.amend', { cardId: purpose.card!.id, holder, existing: existing!, agreed, testCard }),
    );
  return call('desk.issue', {
    scheme: deskScheme().id,
    schemeVersion,
    holder,
    photo,
    existing: purpose && { ...existing!, reason: purpose.reason, dropsServices: agreed.includes('services') },
    testCard,
  });
}

/** `pin` is one that was made for this card. */
export async function write(
  holderName: string,
  send: (testCard: boolean) => Promise<Answer<Issued>>,
  pin?: string,
): Promise<Answer<Issued>> {
  const { step: before, testCardTap } = useDesk.getState();
  useDesk.setState({ step: { name: 'writing', holderName } });
  const answer = await send(testCardTap === useShell.getState().station.tap);
  if (answer.ok) useDesk.setState({ step: { name: 'done', issued: answer.value, pin } });
  else if (
    before.name === 'interrupted' &&
    before.failure.cardId &&
    answer.failure.cardState !== 'half-written'
  ) {
    // The card may still be the one that was finished as the line was cut.
    useDesk.setState({ step: before });
    toast('bad', answer.failure.message);
  } else {
    const { failure } = answer;
    const step: Step =
      failure.cardState === 'half-written'
        ? { name: 'interrupted', holderName, failure }
        : ({ ...before, failure } as Step);
    useDesk.setState({ step });
  }
  return answer;
}

export async function writeCard(holderName: string, agreed: string[] = []): Promise<void> {
  const [pin, isMade] = [pinOfForm(), Boolean(useDesk.getState().draft.values.makePin)];
  const { step } = useDesk.getState();
  const version = step.name === 'check' ? step.preview.schemeVersion : undefined;
  const answer = await write(
    holderName,
    (testCard) => sendForm(testCard, agreed, version),
    isMade ? pin : undefined,
  );
  if (!answer.ok && answer.failure.cardState !== 'half-written') return;
  // Once the register has the details, keeping them here too would invite a second card for the same person.
  clearForm();
  useDesk.setState({
    unfinished: answer.ok || !pin ? undefined : { personId: answer.failure.personId, pin, isMade },
  });
}

export async function finishCard({ id, holder, holderId, status }: CardView): Promise<void> {
  const { unfinished } = useDesk.getState();
  const finish = async (testCard: boolean): Promise<Answer<Issued>> => {
    // Only the answer was lost, so it is read back, and goes on to be printed.
    if (status === 'issued') {
      const checked = await call('desk.sync', { cardId: id, testCard });
      return checked.ok ? { ok: true, value: { ...checked.value, outcome: 'finished' } } : checked;
    }
    const answer = await call('desk.finish', { testCard });
    return answer.ok && status === 'amending'
      ? { ok: true, value: { ...answer.value, outcome: 'amended' } }
      : answer;
  };
  await write(
    fullName(holder),
    finish,
    unfinished?.isMade && unfinished.personId === holderId ? unfinished.pin : undefined,
  );
}

/** Stores the form in the register, and leaves any card as it is. */
export async function saveRecord(): Promise<void> {
  const { purpose, photo, step } = useDesk.getState();
  const holder = recordOfForm();
  const answer = await (purpose
    ? call('holders.update', {
        existing: { id: purpose.person.id, revision: purpose.person.revision },
        holder,
      })
    : call('holders.create', { scheme: deskScheme().id, holder, photo }));
  if (!answer.ok) return useDesk.setState({ step: { ...step, failure: answer.failure } as Step });
  clearForm();
  backToForm();
  openHolder(typeof answer.value === 'string' ? answer.value : answer.value.personId);
  toast('good', 'The details are saved.');
}
