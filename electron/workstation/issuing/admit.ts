import { equalBytes } from '../../../shared/bytes';
import { CARD_LEVEL } from '../../../shared/card/image';
import { Failure } from '../../../shared/errors';
import type { Scheme } from '../../../shared/scheme/scheme';
import { factoryKey, type CardKey } from '../../crypto/card-key';
import type { Desfire } from '../../desfire/desfire';
import { identify } from '../../encoder/identify';
import {
  describeOpened,
  hasCitizenApplications,
  openCard,
  requireSuitable,
  type SuitableCard,
} from '../../encoder/survey';
import { cardLevelKey } from '../../keys/card-keys';
import { keySetOf, missingKeys } from '../../keys/keyring';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';

/** A card that this desk may write to, authenticated at card level. */
export interface Admitted {
  image: SuitableCard;
  cardKey: CardKey;
  /** The register's entry for this chip, whether or not the chip still holds it. */
  record?: CardRecord;
}

const OTHER_SCHEME = 'This is another scheme’s citizen card.';

/** Decides whether the card is ours to write. It only reads. */
export async function admit(issuer: Issuer, card: Desfire): Promise<Admitted> {
  const seen = requireSuitable(await identify(card));
  const record = await issuer.register.cards.byUid(seen.uid);
  const factory = factoryKey('3des');
  const ours = issuer.keyring.sets.map((set) => cardLevelKey(set, seen.uid));

  await card.selectApplication(CARD_LEVEL);
  const { transportKey } = issuer.keyring;
  const likelyFirst = hasCitizenApplications(seen) ? [...ours, factory] : [factory, ...ours];
  const cardKey = await openCard(
    card,
    transportKey && !issuer.practice ? [transportKey, ...likelyFirst] : likelyFirst,
  );
  if (!cardKey) {
    if (record && hasCitizenApplications(seen) && !keySetOf(issuer.keyring, record.keyVersion))
      throw missingKeys(record.keyVersion);
    if (hasCitizenApplications(seen)) throw new Failure('other-scheme', OTHER_SCHEME);
    throw new Failure(
      'unknown-card-key',
      'The card key is unknown: it is neither the factory’s nor this scheme’s. Use another card.',
    );
  }
  const image = await describeOpened(card, seen, cardKey);
  if (hasCitizenApplications(image) && !record) {
    if (!ours.includes(cardKey)) throw new Failure('other-scheme', OTHER_SCHEME);
    throw new Failure(
      'other-holder',
      'This card has already been issued, or begun, for a cardholder who is not in this register.',
    );
  }
  return { image, cardKey, record };
}

/** A supplier's card key must be left alone, and a card that is left with the factory's is open to anyone. */
export function requireCardKeyOwner(issuer: Issuer, { cardKey }: Admitted, scheme: Scheme): void {
  const { transportKey } = issuer.keyring;
  const isSuppliers = Boolean(transportKey && equalBytes(cardKey.bytes, transportKey.bytes));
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
      'This card’s key is the supplier’s, and this scheme would replace it. Use a factory card.',
    );
  }
}
