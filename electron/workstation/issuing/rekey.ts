import { NO_CHANGE } from '../../../shared/citizen/change';
import { fieldFailure } from '../../../shared/errors';
import { parsePin } from '../../../shared/holder/parsers';
import type { Issued } from '../../../shared/ipc/issuing/types';
import { currentKeySet } from '../../keys/keyring';
import type { CardLink } from '../../reader/card-link';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { tapOf, withNewPin } from './amend';
import { after, carryOut, resume, type OnProgress } from './card-job';
import { lookAtChange } from './rehearse-change';
import { hasPin, keySetFor } from './slot-keys';

export interface RekeyRequest {
  /** The holder's own. Without it, the PIN's key stays on its old version. */
  pin?: string;
  /** From the window: the card that the clerk was looking at. */
  cardId?: string;
}

function checkedPin(issuer: Issuer, record: CardRecord, typed: string | undefined): string | undefined {
  if (!typed?.trim() || !record.sealedPinKeys) return undefined;
  const pin = parsePin(typed.trim());
  if ('problem' in pin) throw fieldFailure('pin', `The PIN ${pin.problem}`);
  if (!hasPin(issuer, record, pin.value)) throw fieldFailure('pin', 'That is not this card’s PIN');
  return pin.value;
}

/** Moves an issued card to the newest key version. One left half-changed is finished first. */
export async function rekeyCard(
  issuer: Issuer,
  link: CardLink,
  request: RekeyRequest = {},
  onProgress?: OnProgress,
): Promise<Issued> {
  const { version } = currentKeySet(issuer.keyring);
  let moreToDo = false;
  const result = await carryOut(issuer, link, onProgress, async (card, admitted) => {
    const tap = tapOf(issuer, card, admitted, request.cardId);
    const { record } = tap;
    keySetFor(issuer, record.keyVersion);
    const pin = checkedPin(issuer, record, request.pin);
    const isBehind = record.keyVersion < version || Boolean(pin && record.pinVersion);
    moreToDo = record.status === 'amending' && isBehind;
    if (record.status === 'amending' || !isBehind) return resume(tap);

    const moved = {
      ...record,
      keyVersion: version,
      pinVersion: record.sealedPinKeys ? (record.pinVersion ?? record.keyVersion) : undefined,
    };
    const asked = { ...moved, ...(pin && withNewPin(issuer, moved, pin)) };
    const { wanted, steps, keys, notes } = await (
      await lookAtChange(tap, asked, { ...NO_CHANGE, keys: true })
    ).rehearse();
    return {
      record: await issuer.register.cards.beginAmending(
        record,
        undefined,
        wanted,
        `keys, to version ${version}`,
        issuer.actor(),
      ),
      steps,
      keys,
      outcome: 'rekeyed',
      told: { notes },
    };
  });
  return moreToDo ? after(result, await rekeyCard(issuer, link, request, onProgress)) : result;
}
