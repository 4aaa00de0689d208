import { createHmac, randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, fieldFailure } from '../../../shared/errors';
import type { Mode } from '../../../shared/ipc/settings/types';
import { removeWhenFree } from '../../storage/renames';
import { writeWhole } from '../../storage/text-file';
import { hasVault } from '../../workstation/accounts/sign-in';
import { homePath } from '../../workstation/data/home';
import { readInvitation } from '../../workstation/office/invitation';
import { Header } from '../protocol';
import { askOnce, headersOf, withOffice } from './dial';
import { parseAddresses, readMembership, saveMembership, type Membership } from './membership';

/** The same for each try of one invitation, so that a join whose answer was lost can be made again. */
function credentialFor(seedPath: string, secret: string): string {
  if (!existsSync(seedPath)) writeWhole(seedPath, randomBytes(32), { secret: true });
  return createHmac('sha256', readFileSync(seedPath)).update(secret).digest('hex');
}

/** Makes this data folder a branch desk, in place of any head office that it had. */
export async function joinOffice(
  home: string,
  mode: Mode,
  release: string,
  address: string,
  invitation: string,
): Promise<Membership> {
  const addresses = parseAddresses(address);
  const { pin, secret, mode: invitedTo } = readInvitation(invitation);
  if (invitedTo !== mode)
    throw fieldFailure(
      'invitation',
      invitedTo === 'practice'
        ? 'That invitation is for practice, not for live use'
        : 'That invitation is for live use, not for practice',
    );
  if (mode === 'live' && (hasVault(home) || existsSync(homePath.liveRegister(home))))
    throw new Failure(
      'not-allowed',
      `This desk has keys or a register of its own, and a branch desk must have neither. Head office’s own desk does not join: it works as it is. Any other must first be backed up and cleared, as “Which arrangement to choose” in the manual says.`,
    );
  const seedPath = join(home, `joining-${mode}`);
  const credential = credentialFor(seedPath, secret);
  const headers = { ...headersOf(credential, mode, release), [Header.invitation]: secret };
  const { name } = await withOffice({ addresses, pin }, (socket) =>
    askOnce(socket, 'POST', '/join', headers),
  );
  const membership = { addresses, pin, credential, deskName: name! };
  saveMembership(home, mode, membership);
  removeWhenFree(seedPath);
  return membership;
}

/** For a head office that has moved. It must be there, and be the same one. */
export async function changeAddress(home: string, mode: Mode, address: string): Promise<Membership> {
  const membership = { ...requireMembership(home, mode), addresses: parseAddresses(address) };
  await withOffice(membership, async (socket) => void socket.destroy());
  saveMembership(home, mode, membership);
  return membership;
}

export function requireMembership(home: string, mode: Mode): Membership {
  const membership = readMembership(home, mode);
  if (membership) return membership;
  throw new Failure(
    'bad-input',
    `This desk has not joined a head office${mode === 'practice' ? ' for practice' : ''}. At head office itself, “cardwright office desks” lists its desks, and /health says whether it is running.`,
  );
}
