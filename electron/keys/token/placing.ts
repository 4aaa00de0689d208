// Each master is kept in one place, however many versions share it.
import { fromHex, type Hex } from '../../../shared/bytes';
import { Failure } from '../../../shared/errors';
import { isProviderRole, type KeyPlace } from '../../../shared/ipc/keys/types';
import { isInVault, type StoredMaster, type TokenKey } from '../stored-master';
import type { Vault } from '../vault';
import { withMasters, type Contents } from '../vault-contents';
import { tokenFault } from './failures';
import type { TokenSession } from './session';
import { Tokens } from './tokens';

/** A master in the vault, or on its way there, that may go into a token. */
export interface Candidate {
  role: string;
  hex: Hex;
  /** Nobody has seen or used it, so the token makes its own in its place. */
  isGenerated?: boolean;
}

export interface Placing {
  version: number;
  candidates: Candidate[];
  /** What is to be saved, with each candidate still as its bytes. */
  changes: Pick<Contents, 'keySets'> & Partial<Contents>;
}

function goingTo({ token, keepProviderKeys }: KeyPlace, candidates: Candidate[]): Candidate[] {
  return token ? candidates.filter(({ role }) => !(keepProviderKeys && isProviderRole(role))) : [];
}

function addAll(
  session: TokenSession,
  version: number,
  going: Candidate[],
  added: Map<StoredMaster, TokenKey>,
): void {
  try {
    for (const { role, hex, isGenerated } of going)
      added.set(
        hex,
        session.addMaster(`Cardwright ${version} ${role}`, isGenerated ? undefined : fromHex(hex)),
      );
  } catch (error) {
    throw tokenFault(session.label, error);
  }
}

/**
 * Saves the changes, with the candidates in the chosen place. The vault gives up a key only once the token
 * has enciphered with it, and a failure leaves both as they were.
 */
export function savePlaced(vault: Vault, place: KeyPlace, placing: Placing): void {
  const [{ token }, going] = [place, goingTo(place, placing.candidates)];
  if (!going.length) return vault.save(placing.changes);

  const [tokens, before] = [new Tokens(vault), JSON.stringify(vault.contents.keySets)];
  tokens.requireKnown(token);
  const session = tokens.open(token);
  if (JSON.stringify(vault.contents.keySets) !== before)
    throw new Failure('conflict', 'Someone on another login has just changed the keys. Try again.');
  const added = new Map<StoredMaster, TokenKey>();
  try {
    addAll(session, placing.version, going, added);
    const keySets = placing.changes.keySets.map((set) =>
      withMasters(set, (master) => added.get(master) ?? master),
    );
    vault.save({ ...placing.changes, keySets });
  } catch (error) {
    for (const { id } of added.values()) session.discard(id);
    throw error;
  }
}

/** The version's masters leave the vault, and its cards stay as they are. */
export function moveToToken(vault: Vault, version: number, place: KeyPlace): void {
  const { keySets } = vault.contents;
  const set = keySets.find((candidate) => candidate.version === version);
  if (!set) throw new Failure('bad-input', `There is no key version ${version}.`);
  new Tokens(vault).requireKnown(place.token);
  const candidates = Object.entries(set.masters).flatMap(([role, hex]) =>
    isInVault(hex) ? { role, hex } : [],
  );
  if (!goingTo(place, candidates).length)
    throw new Failure(
      'bad-input',
      `Version ${version} has nothing in the vault to move. A key cannot be moved out of a token.`,
    );
  savePlaced(vault, place, { version, candidates, changes: { keySets } });
}
