import { Failure } from '../../../shared/errors';
import { checkHolder } from '../../../shared/holder/check';
import type { Issued, Progress } from '../../../shared/ipc/issuing/types';
import { specimenHolder } from '../../../shared/scheme/specimen';
import type { CardLink } from '../../reader/card-link';
import { today, type Issuer } from '../accounts/issuer';
import { issueCard } from '../issuing/issue';
import { schemesOf } from '../schemes/published';

const TEST_CARD_PIN = '0000';

/** A made-up person with every service, which proves every key. It expires today, so it is no use to a finder. */
export async function issueTestCard(
  issuer: Issuer,
  link: CardLink,
  schemeId: string | undefined,
  onProgress: (progress: Progress) => void,
): Promise<Issued> {
  const schemes = await schemesOf(issuer);
  const scheme = schemes.find(({ id }) => id === schemeId) ?? schemes[0];
  if (!scheme) throw new Failure('bad-input', 'Publish a scheme first.');
  const input = {
    ...specimenHolder(scheme, 'typical'),
    cardNumber: undefined,
    expiry: today(issuer),
    pin: TEST_CARD_PIN,
  };
  return issueCard(
    issuer,
    link,
    { scheme, ...checkHolder(scheme, input, { today: today(issuer) }) },
    onProgress,
  );
}
