import * as z from 'zod';
import { fieldFailure } from '../../../shared/errors';
import type { Mode } from '../../../shared/ipc/settings/types';
import { fromStored, toStored, type StoredFormat } from '../../../shared/schemas';
import { removeWhenFree } from '../../storage/renames';
import { readJson, writeWhole } from '../../storage/text-file';
import { homePath } from '../../workstation/data/home';
import { isBranch } from '../../workstation/data/standing';

const membershipSchema = z.object({
  /** Tried in turn, where head office has two processes. */
  addresses: z.array(z.object({ host: z.string(), port: z.int() })).min(1),
  pin: z.string(),
  credential: z.string(),
  deskName: z.string(),
});

/** All that a branch desk keeps of its head office. */
export type Membership = z.infer<typeof membershipSchema>;
export type Address = Membership['addresses'][number];

const FORMAT: StoredFormat<Membership> = {
  id: 'cardwright-branch',
  version: 1,
  noun: 'branch file',
  body: membershipSchema,
};

export function readMembership(home: string, mode: Mode): Membership | undefined {
  const path = homePath.membership(home, mode);
  return isBranch(home, mode) ? fromStored(FORMAT, readJson(path), path) : undefined;
}

export function saveMembership(home: string, mode: Mode, membership: Membership): void {
  writeWhole(homePath.membership(home, mode), toStored(FORMAT, membership), { secret: true });
}

export function leave(home: string, mode: Mode): void {
  removeWhenFree(homePath.membership(home, mode));
}

export function parseAddresses(text: string): Address[] {
  return text.split(',').map((one) => {
    const [, bracketed, named, port] =
      /^(?:(?:https|wss):\/\/)?(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})\/?$/i.exec(one.trim()) ?? [];
    if (Number(port) >= 1 && Number(port) <= 0xffff)
      return { host: (bracketed ?? named)!, port: Number(port) };
    throw fieldFailure('address', 'Give head office’s name and port, such as cards.example.gov.uk:7443');
  });
}

export function addressesInWords(addresses: Address[]): string {
  return addresses.map(({ host, port }) => `${host.includes(':') ? `[${host}]` : host}:${port}`).join(', ');
}
