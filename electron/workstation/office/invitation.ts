import { randomBytes } from 'node:crypto';
import { Failure, fieldFailure } from '../../../shared/errors';
import { tidy } from '../../../shared/holder/text';
import { INVITATION_HOURS, type Invited } from '../../../shared/ipc/office/types';
import type { Mode } from '../../../shared/ipc/settings/types';
import type { Issuer } from '../accounts/issuer';
import { officeKey, pinOf } from './identity';

const LONGEST_MINUTES = 7 * 24 * 60;
const LONGEST_NAME = 40;

export interface Invitation {
  mode: Mode;
  /** The SHA-256 of head office's public key. */
  pin: string;
  secret: string;
}

export async function invite(
  issuer: Issuer,
  typedName: string,
  minutes = INVITATION_HOURS * 60,
): Promise<Invited> {
  const desk = tidy(typedName);
  if (!desk || desk.length > LONGEST_NAME || /\p{C}/u.test(desk))
    throw fieldFailure('name', `Enter a name of up to ${LONGEST_NAME} characters`);
  if (!Number.isInteger(minutes) || minutes < 1 || minutes > LONGEST_MINUTES)
    throw new Failure('bad-input', `An invitation lasts from 1 to ${LONGEST_MINUTES} minutes.`);
  const [pin, secret] = [pinOf(await officeKey(issuer)), randomBytes(16).toString('hex')];
  const expiresAt = new Date(issuer.now().getTime() + minutes * 60_000).toISOString();
  await issuer.register.desks.invite(desk, secret, expiresAt, issuer.actor());
  return {
    invitation: `cardwright-${issuer.practice ? 'practice' : 'live'}-${pin}${secret}`,
    desk,
    expiresAt,
  };
}

/** It may have been through an email, which can wrap it and put words around it. */
function partsOf(text: string): string[] | null {
  return /cardwright-(live|practice)-([\da-f]{64})([\da-f]{32})/.exec(
    text.replace(/[\s>]/g, '').toLowerCase(),
  );
}

export const holdsInvitation = (text: string): boolean => Boolean(partsOf(text));

export function readInvitation(text: string): Invitation {
  const [, mode, pin, secret] = partsOf(text) ?? [];
  if (secret) return { mode: mode as Mode, pin: pin!, secret };
  throw fieldFailure(
    'invitation',
    'That is not a whole invitation. It begins “cardwright-”, and is over 100 characters long',
  );
}
