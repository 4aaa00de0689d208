import { CARD_LEVEL } from '../../../shared/card/image';
import { DIRECTORY_AID, KeyNumber } from '../../../shared/citizen/profile';
import { Failure } from '../../../shared/errors';
import type { Scheme } from '../../../shared/scheme/scheme';
import { factoryKey, sameKey, type CardKey } from '../../crypto/card-key';
import type { Desfire } from '../../desfire/desfire';
import { firstAccepted, identify, succeeds, withSignature } from '../../encoder/identify';
import {
  describeOpened,
  hasCitizenApplications,
  requireSuitable,
  type SuitableCard,
} from '../../encoder/survey';
import { cardLevelKey } from '../../keys/card-keys';
import { keySetOf, missingKeys } from '../../keys/keyring';
import { unlessTokenFails } from '../../keys/token/failures';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { versionLacked } from '../checking/version-lacked';

/** A card that this desk may write to. */
export interface Admitted {
  image: SuitableCard;
  /** Undefined for a card in use, until a change needs it. */
  cardKey?: CardKey;
  /** The register's entry for this chip, whether or not the chip still holds it. */
  record?: CardRecord;
}

export class CardCancelled extends Failure {
  constructor(message: string) {
    super('other-holder', message);
  }
}

const OTHER_SCHEME = 'This is another scheme’s citizen card.';

/** Decides whether the card is ours to write. It only reads. */
export async function admit(issuer: Issuer, card: Desfire): Promise<Admitted> {
  const seen = requireSuitable(await identify(card));
  const record = await issuer.register.cards.byUid(seen.uid);
  if (!hasCitizenApplications(seen))
    return openCardLevel(issuer, card, { image: await withSignature(card, seen), record });
  const isInUse = record?.status === 'issued' || record?.status === 'amending';
  return isInUse ? { image: seen, record } : openCardLevel(issuer, card, { image: seen, record });
}

/** Authenticates with whichever card key of ours the card has. */
export async function openCardLevel(
  issuer: Issuer,
  card: Desfire,
  admitted: Admitted,
): Promise<Required<Omit<Admitted, 'record'>> & Admitted> {
  const { image: seen, record } = admitted;
  if (admitted.cardKey) return { ...admitted, cardKey: admitted.cardKey };
  const { sets, transportKey } = issuer.keyring;
  const likeliestFirst = [...sets].sort(
    (a, b) => Number(b.version === record?.keyVersion) - Number(a.version === record?.keyVersion),
  );
  const ours: CardKey[] = [];
  const tokenFailures: Failure[] = [];
  // Each is worked out only if it comes to be tried, and a version whose token is away does not stop the others.
  function* oursBetween(before: CardKey[], after: CardKey[]): Generator<CardKey> {
    yield* before;
    for (const uid of new Set([record?.uid ?? seen.uid, seen.uid]))
      for (const set of likeliestFirst) {
        const key = unlessTokenFails(
          () => cardLevelKey(set, uid),
          (failure) => void tokenFailures.push(failure),
        );
        if (!key) continue;
        ours.push(key);
        yield key;
      }
    yield* after;
  }
  const suppliers = transportKey && !issuer.practice ? [transportKey] : [];
  const [factory, aesFactory] = [factoryKey('3des'), factoryKey('aes')];
  const cardKey = await firstAccepted(
    card,
    CARD_LEVEL,
    KeyNumber.master,
    hasCitizenApplications(seen) && record?.scheme.cardKey !== 'supplier'
      ? oursBetween([], [...suppliers, factory, aesFactory])
      : oursBetween([...suppliers, factory], [aesFactory]),
  );
  if (!cardKey) {
    if (tokenFailures[0]) throw tokenFailures[0];
    if (record && hasCitizenApplications(seen) && !keySetOf(issuer.keyring, record.keyVersion))
      throw missingKeys(record.keyVersion);
    if (hasCitizenApplications(seen)) {
      const version =
        (await succeeds(card.selectApplication(DIRECTORY_AID))) &&
        (await versionLacked(issuer, card, record));
      if (version && record) throw missingKeys(version);
      throw new Failure('other-scheme', version ? missingKeys(version).message : OTHER_SCHEME);
    }
    throw new Failure(
      'unknown-card-key',
      `The card key is unknown: it is neither the factory’s nor this scheme’s. Use another card.${transportKey || issuer.practice ? '' : ' If your blanks come with a supplier’s transport key, an administrator must enter that first.'}`,
    );
  }
  const image = await describeOpened(card, seen);
  if (hasCitizenApplications(image) && !record) {
    if (!ours.includes(cardKey)) throw new Failure('other-scheme', OTHER_SCHEME);
    throw new Failure(
      'other-holder',
      'This card has already been issued, or begun, for a cardholder who is not in this register.',
    );
  }
  return { image, cardKey, record };
}

/** A supplier's card key is replaced only where the scheme says so, and a card that is left with the factory's is open to anyone. */
export function requireCardKeyOwner(issuer: Issuer, cardKey: CardKey, scheme: Scheme): void {
  const { transportKey } = issuer.keyring;
  const isSuppliers = Boolean(transportKey && sameKey(cardKey, transportKey));
  if (scheme.cardKey === 'supplier' && !transportKey) {
    throw new Failure(
      'no-live-keys',
      'The supplier’s transport key has not been entered. An administrator must add it.',
    );
  }
  if (scheme.cardKey === 'supplier' && !isSuppliers) {
    throw new Failure(
      'unknown-card-key',
      'This card does not have the supplier’s transport key. Use one of the supplier’s cards.',
    );
  }
  if (scheme.cardKey === 'ours' && isSuppliers && !issuer.practice) {
    throw new Failure(
      'unknown-card-key',
      'This card’s key is the supplier’s, and this scheme is not set to take it over. Use a factory card.',
    );
  }
}
