import { DirectoryFile, KeyNumber } from '../../../shared/citizen/profile';
import type { Desfire } from '../../desfire/desfire';
import { ifAllowed } from '../../encoder/identify';
import { keySetOf } from '../../keys/keyring';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { schemesOf } from '../schemes/published';
import { readItem } from './read-identity';

/**
 * For a card that has refused our keys, with its directory selected: its key version, if it may be one of ours and this
 * desk lacks that version, as it does once an older backup has been restored.
 */
export async function versionLacked(
  issuer: Issuer,
  card: Desfire,
  record?: CardRecord,
): Promise<number | undefined> {
  const version = await ifAllowed(card.getKeyVersion(KeyNumber.master));
  if (!version || keySetOf(issuer.keyring, version)) return undefined;
  if (record) return version;
  // Every practice desk has all the practice keys.
  if (issuer.practice) return undefined;
  const number = await readItem(card, DirectoryFile.cardNumber);
  // A number that the register has is another chip's.
  if (!number || (await issuer.register.cards.byNumber(number))) return undefined;
  const schemes = await schemesOf(issuer);
  return schemes.some(({ numbers: { first, last } }) => first <= number && number <= last)
    ? version
    : undefined;
}
