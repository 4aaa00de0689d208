import { create } from 'zustand';
import type { FailureReport, FieldProblem } from '../../shared/errors';
import type { CardView, Reason } from '../../shared/ipc/cards/types';
import type { Issued, Preview, Progress } from '../../shared/ipc/issuing/types';
import type { HolderRecord, UpdatePreview } from '../../shared/ipc/people/types';
import type { Scheme } from '../../shared/scheme/scheme';
import { EMPTY_DRAFT, type Draft } from './draft';

export type Step =
  | { name: 'form'; focus?: string; failure?: FailureReport }
  | { name: 'photo'; preview: Preview }
  | { name: 'check'; preview: Preview; failure?: FailureReport }
  | { name: 'check-changes'; preview: UpdatePreview; failure?: FailureReport }
  | { name: 'writing'; holderName: string; progress?: Progress }
  /** The card is half-written, and its details are safe in the register. */
  | { name: 'interrupted'; holderName: string; failure: FailureReport }
  /** `pin` is one that was made for them, and is kept nowhere else. */
  | { name: 'done'; issued: Issued; pin?: string; isPrinted?: boolean };

/** Work on someone who is in the register already. */
export type Purpose = { person: HolderRecord; card?: CardView; scheme: Scheme } & (
  { kind: 'edit' } | { kind: 'replace'; reason?: Exclude<Reason, 'erased'> }
);

interface DeskState {
  step: Step;
  /** Undefined for a new cardholder, whose form is `shelved` meanwhile. */
  purpose?: Purpose;
  shelved?: { draft: Draft; photo?: string };
  draft: Draft;
  /** A new one, to be saved with the card. */
  photo?: string;
  /** The PIN that was made for the form in hand. */
  madePin?: string;
  /** The PIN of a card that was left half-written, for its letter or for the blank that takes its place. */
  unfinished?: { personId?: string; pin: string; isMade: boolean };
  problems: FieldProblem[];
  /** The tap whose card was confirmed as a test card. The next card has to be confirmed again. */
  testCardTap?: number;
}

export const useDesk = create<DeskState>(() => ({
  step: { name: 'form' },
  draft: EMPTY_DRAFT,
  problems: [],
}));

type Done = Extract<Step, { name: 'done' }>;

export const isNewCard = ({ issued: { outcome } }: Done): boolean =>
  outcome === 'issued' || outcome === 'finished';

/** A card that was only updated has nothing to print, unless it was given a PIN. */
export const awaitsPrinting = (step: Done): boolean =>
  !step.isPrinted && (isNewCard(step) || step.pin !== undefined);
