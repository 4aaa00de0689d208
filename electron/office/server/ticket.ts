// A restart must not sign every clerk out, so a desk holds a short-lived proof of its sign-in, in memory only.
import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Vault } from '../../keys/vault';
import type { LiveIssuer } from '../../workstation/accounts/live-issuer';

export const TICKET_EVERY_MS = 60_000;

/** A new passphrase changes the lock's salt, and removing the operator removes the lock: either ends the ticket. */
function proof(vault: Vault, seat: string, operatorId: string, ends: number): string | undefined {
  const salt = vault.locks.find(({ id }) => id === operatorId)?.salt;
  return (
    salt &&
    createHmac('sha256', vault.contents.registerKey)
      .update(JSON.stringify(['ticket', seat, operatorId, salt, ends]))
      .digest('hex')
  );
}

/** It lasts as long as the desk would stay unlocked if it were left alone. */
export function ticketFor({ vault, operator, now }: LiveIssuer, seat: string): string {
  const ends = now().getTime() + vault.contents.idleMinutes * 60_000 + TICKET_EVERY_MS;
  return [operator.id, ends, proof(vault, seat, operator.id, ends)].join('.');
}

/** The id of the operator whom it signs in, if it is still good. */
export function holderOfTicket(vault: Vault, seat: string, ticket: string, now: Date): string | undefined {
  const [, operatorId = '', ends = '0', given = ''] = /^([\w-]+)\.(\d+)\.([\da-f]{64})$/.exec(ticket) ?? [];
  const due = Number(ends) > now.getTime() && proof(vault, seat, operatorId, Number(ends));
  return due && timingSafeEqual(Buffer.from(due), Buffer.from(given)) ? operatorId : undefined;
}
