import { DIRECTORY_AID, ITSO_AID } from '../../../shared/citizen/profile';
import { Failure } from '../../../shared/errors';
import { factoryKey } from '../../crypto/card-key';
import { Desfire } from '../../desfire/desfire';
import type { CardLink } from '../../reader/card-link';
import type { Issuer } from '../accounts/issuer';
import { admit, openCardLevel } from '../issuing/admit';

const FACTORY_SETTINGS = 0x0f;

/** Takes one of our cards back to how it left the factory. Removed part-way, it is wiped again from the start. */
export async function wipeCard(issuer: Issuer, link: CardLink, cardId: string): Promise<void> {
  const card = new Desfire(link);
  const { image, record } = await openCardLevel(issuer, card, await admit(issuer, card));
  if (record?.id !== cardId)
    throw new Failure('other-holder', 'This is not the card that you chose to wipe.');
  const ours = [DIRECTORY_AID, ...record.scheme.services.map(({ aid }) => aid)];
  const stranger = image.applications.find(({ aid }) => !ours.includes(aid));
  if (stranger) {
    const what =
      stranger.aid === ITSO_AID ? 'an ITSO travel pass' : `another issuer’s application (${stranger.aid})`;
    throw new Failure(
      'unsuitable-card',
      `This card carries ${what}, which wiping would destroy. It has been left as it is.`,
    );
  }
  await issuer.register.cards.cancel(record.id, 'returned', issuer.actor());
  await card.formatCard();
  if (record.scheme.cardKey !== 'supplier') {
    await card.changeKeySettings(FACTORY_SETTINGS);
    await card.changeKey(0, factoryKey('3des'));
    await card.authenticate(0, factoryKey('3des'));
  }
  if ((await card.getApplicationIds()).length)
    throw new Failure('card-fault', 'The card still has applications after being formatted.');
  await issuer.register.cards.markWiped(record, issuer.actor());
}
