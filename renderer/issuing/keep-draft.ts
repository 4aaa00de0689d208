import { toast } from '../app/store';
import { call } from '../bridge';
import { EMPTY_DRAFT } from './draft';
import { useDesk } from './state';

/** Main holds a copy of a new cardholder's form, without the PIN, in case the page crashes. */
export async function keepDraft(): Promise<void> {
  if (location.search === '?recovered') {
    const kept = await call('desk.keptDraft');
    if (kept.ok && kept.value) useDesk.setState({ draft: kept.value });
    toast('bad', 'The window stopped, and has been restarted. Nothing stored was lost.');
  }
  useDesk.subscribe(({ draft, purpose, shelved }, before) => {
    if (draft === before.draft) return;
    const { values, services } = purpose ? (shelved?.draft ?? EMPTY_DRAFT) : draft;
    void call('desk.keepDraft', { values: { ...values, pin: '', pinAgain: '' }, services });
  });
}
