import { create } from 'zustand';
import type { FailureReport, FieldProblem } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import type { CardView, Reason } from '../../shared/ipc/cards/types';
import type { Answer } from '../../shared/ipc/contract';
import type { Amendment, CardAmendment, Issued, Preview, Progress } from '../../shared/ipc/issuing/types';
import type { HolderRef } from '../../shared/ipc/people/types';
import { Queue } from '../../shared/queue';
import { needsPin, type Scheme } from '../../shared/scheme/scheme';
import { currentScheme, toast, useShell } from '../app/store';
import { call, listen } from '../bridge';
import { EMPTY_DRAFT, servicesOf, toHolder, type Draft } from './draft';

export type Step =
  | { name: 'form'; focus?: string; failure?: FailureReport }
  | { name: 'check'; preview: Preview; failure?: FailureReport }
  | { name: 'check-changes'; amendment: Amendment; failure?: FailureReport }
  | { name: 'writing'; holderName: string; progress?: Progress }
  /** The card is half-written, and its details are safe in the register. */
  | { name: 'interrupted'; holderName: string; failure: FailureReport }
  | { name: 'done'; issued: Issued };

/** Work on someone who is in the register already. */
export type Purpose = { holder: HolderRef; card: CardView; scheme: Scheme } & (
  { kind: 'amend'; hasPin: boolean } | { kind: 'replace'; reason: Exclude<Reason, 'erased'> }
);

interface DeskState {
  step: Step;
  /** Undefined for a new cardholder, whose form is `shelved` meanwhile. */
  purpose?: Purpose;
  shelved?: Draft;
  draft: Draft;
  problems: FieldProblem[];
  /** The tap whose card was confirmed as a test card. The next card has to be confirmed again. */
  testCardTap?: number;
}

export const useDesk = create<DeskState>(() => ({
  step: { name: 'form' },
  draft: EMPTY_DRAFT,
  problems: [],
}));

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
  useDesk.setState(({ shelved = EMPTY_DRAFT }) => ({
    draft: shelved,
    shelved: undefined,
    purpose: undefined,
    problems: [],
  }));
}

function request(): { scheme: string; holder: ReturnType<typeof toHolder> } {
  const scheme = deskScheme();
  return { scheme: scheme.id, holder: toHolder(scheme, useDesk.getState().draft) };
}

function pinProblems(others: FieldProblem[]): FieldProblem[] {
  const { draft } = useDesk.getState();
  const { pin = '', pinAgain = '' } = draft.values;
  const differs =
    servicesOf(deskScheme(), draft).some(needsPin) &&
    pin !== pinAgain &&
    !others.some(({ field }) => field === 'pin');
  return differs ? [{ field: 'pinAgain', message: 'The two PINs must be the same' }] : [];
}

/** The check page for what is in the form. */
async function previewStep(): Promise<Answer<Step>> {
  const { purpose } = useDesk.getState();
  if (purpose?.kind === 'amend') {
    const answer = await call('desk.previewAmendment', { cardId: purpose.card.id, holder: request().holder });
    return answer.ok ? { ok: true, value: { name: 'check-changes', amendment: answer.value } } : answer;
  }
  const answer = await call('desk.preview', request());
  return answer.ok ? { ok: true, value: { name: 'check', preview: answer.value } } : answer;
}

export async function checkDetails(): Promise<void> {
  const answer = await previewStep();
  const found = answer.ok ? [] : answer.failure.problems;
  const problems = [...found, ...pinProblems(found)];
  if (problems.length) useDesk.setState({ problems, step: { name: 'form' } });
  else if (answer.ok) useDesk.setState({ problems, step: answer.value });
  else toast('bad', answer.failure.message);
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
  return looking.run(() => call('desk.lookAtCard', { cardId, holder: request().holder }));
}

function sendForm(testCard: boolean, agreed: string[]): Promise<Answer<Issued>> {
  const { purpose } = useDesk.getState();
  if (purpose?.kind === 'amend')
    return looking.run(() =>
      call('desk.amend', {
        cardId: purpose.card.id,
        holder: request().holder,
        existing: purpose.holder,
        agreed,
        testCard,
      }),
    );
  return call('desk.issue', {
    ...request(),
    existing: purpose && { ...purpose.holder, reason: purpose.reason },
    testCard,
  });
}

async function write(
  holderName: string,
  send: (testCard: boolean) => Promise<Answer<Issued>>,
): Promise<Answer<Issued>> {
  const { step: before, testCardTap } = useDesk.getState();
  useDesk.setState({ step: { name: 'writing', holderName } });
  const answer = await send(testCardTap === useShell.getState().station.tap);
  if (answer.ok) useDesk.setState({ step: { name: 'done', issued: answer.value } });
  else {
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
  const answer = await write(holderName, (testCard) => sendForm(testCard, agreed));
  // Once the register has the details, keeping them here too would invite a second card for the same person.
  if (answer.ok || answer.failure.cardState === 'half-written') clearForm();
}

export async function finishCard({ holder, status }: CardView): Promise<void> {
  await write(fullName(holder), async (testCard) => {
    const answer = await call('desk.finish', { testCard });
    return answer.ok && status === 'amending'
      ? { ok: true, value: { ...answer.value, outcome: 'amended' } }
      : answer;
  });
}
