import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../../shared/errors';
import type { Cardholder } from '../../../shared/holder/cardholder';
import { isLikelySame } from '../../../shared/holder/likeness';
import { SEARCH_RESULTS, type Erased, type Waiting } from '../../../shared/ipc/people/types';
import { Register } from '../../register/register';
import { openSqlite } from '../../register/sqlite';
import { waitingWho } from '../../register/waiting';
import { today, type Issuer } from '../accounts/issuer';
import { desksSetAside } from '../data/swap';

/** Erases from the desks that restores have set aside too. Gives the folders of those that could not be opened. */
async function inDesksSetAside(
  issuer: Issuer,
  home: string,
  erase: (register: Register) => Promise<unknown>,
): Promise<string[]> {
  const unreached = [];
  const { registerKey } = issuer.keyring;
  for (const folder of issuer.practice ? [] : desksSetAside(home)) {
    const path = join(folder, 'register.db');
    if (!existsSync(path) || !statSync(path).size) continue;
    let register: Register | undefined;
    try {
      register = new Register(await openSqlite(path, registerKey), registerKey);
      await erase(register);
    } catch {
      unreached.push(folder);
    } finally {
      await register?.close();
    }
  }
  return unreached;
}

async function eraseEverywhere(
  issuer: Issuer,
  home: string,
  details: Cardholder,
  id?: string,
): Promise<Erased> {
  const by = issuer.actor();
  const unreached = await inDesksSetAside(issuer, home, async ({ holders }) => {
    if (id) await holders.eraseAnyOf([id], by);
    await holders.eraseWaiting(details, by);
  });
  const alike = await waitingWho(issuer.register.db, (other) => isLikelySame(details, other), SEARCH_RESULTS);
  return { unreached, alike };
}

export async function erasePerson(issuer: Issuer, home: string, id: string): Promise<Erased> {
  const { holders } = issuer.register;
  const { details } = await holders.byId(id);
  await holders.erase(id, issuer.actor());
  return eraseEverywhere(issuer, home, details, id);
}

/** For someone who is in no record, only in batches. */
export async function eraseWaiting(
  issuer: Issuer,
  home: string,
  { batchId, position }: Pick<Waiting, 'batchId' | 'position'>,
): Promise<Erased> {
  const { batches, holders } = issuer.register;
  const details = await batches.onlyWaitingAt(batchId, position);
  if (!details || !(await holders.eraseWaiting(details, issuer.actor())))
    throw new Failure('conflict', 'They are no longer waiting. Search for them again.');
  return eraseEverywhere(issuer, home, details);
}

export async function eraseDue(issuer: Issuer, home: string): Promise<Erased> {
  const ids = await issuer.register.holders.eraseDue(today(issuer), issuer.actor());
  const unreached = await inDesksSetAside(issuer, home, ({ holders }) =>
    holders.eraseAnyOf(ids, issuer.actor()),
  );
  return { unreached, alike: [] };
}
