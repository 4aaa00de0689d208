import type { CardView, Reason } from '../../shared/ipc/cards/types';
import type { HolderRecord } from '../../shared/ipc/people/types';
import { ask, currentScheme, goTo, useShell } from '../app/store';
import { draftOf } from './draft';
import { useDesk, type Purpose } from './store';

function begin(purpose: Purpose, holder: CardView['holder']): void {
  // A new cardholder's half-typed form is put by until this is over.
  useDesk.setState((state) => ({
    purpose,
    draft: draftOf(purpose.scheme, holder),
    shelved: state.purpose ? state.shelved : state.draft,
    problems: [],
    step: { name: 'form' },
  }));
  goTo('desk');
}

export async function beginAmending({ id, revision }: HolderRecord, card: CardView): Promise<void> {
  const amendable = await ask('desk.amendable', card.id);
  if (amendable) begin({ kind: 'amend', holder: { id, revision }, card, ...amendable }, card.holder);
}

/** Under the latest version of the scheme that their last card had. */
export function beginReplacing(
  { id, revision, cards, details }: HolderRecord,
  reason: Exclude<Reason, 'erased'>,
): void {
  const card = cards[0]!;
  const scheme =
    useShell.getState().app.schemes.find((latest) => latest.id === card.scheme.id) ?? currentScheme()!;
  // A replacement runs out when the card it replaces would have. A renewal starts afresh.
  const keepsExpiry = reason !== 'renewed' && card.holder.expiry > new Date().toISOString();
  begin(
    { kind: 'replace', holder: { id, revision }, card, scheme, reason },
    { ...details, cardNumber: '', expiry: keepsExpiry ? card.holder.expiry : '' },
  );
}
