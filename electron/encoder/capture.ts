import { hexNumber, type Hex } from '../../shared/bytes';
import type { CardImage } from '../../shared/card/image';
import { ITSO_AID } from '../../shared/citizen/profile';
import type { Desfire } from '../desfire/desfire';
import { captureApplication, captureKeys, type CaptureOptions } from './capture-application';
import { identify, withSignature } from './identify';

const KNOWN_AIDS = [...Array.from({ length: 48 }, (_, n) => `F401${hexNumber(0x10 + n)}`), ITSO_AID];

/** Everything that the card gives away. It never writes, and tries no key that `keysFor` did not give. */
export async function capture(
  card: Desfire,
  keysFor?: (uid: Hex) => Promise<CaptureOptions['keysFor']> | CaptureOptions['keysFor'],
): Promise<CardImage> {
  const image = await withSignature(card, await identify(card));
  const options = { keysFor: await keysFor?.(image.uid) };
  const keys = await captureKeys(card);
  const isListed = image.listing === 'complete';
  const applications: CardImage['applications'] = [];
  for (const aid of isListed ? new Set(image.applications.map((listed) => listed.aid)) : KNOWN_AIDS) {
    const captured = await captureApplication(card, aid, options);
    if (captured || isListed) applications.push(captured ?? { aid, listing: 'partial', files: [] });
  }
  return { ...image, keys, listing: isListed ? 'complete' : 'probed', applications };
}
