import { chipName, type ChipId } from '../../shared/card/chips';
import { CARD_LEVEL, hasRandomUid, type CardImage } from '../../shared/card/image';
import { isCitizenAid } from '../../shared/citizen/profile';
import { Failure } from '../../shared/errors';
import type { CardKey } from '../crypto/card-key';
import type { Desfire } from '../desfire/desfire';
import { isAccessRefused } from '../desfire/errors';
import { captureApplication, type CaptureOptions } from './capture-application';
import { succeeds, unexplored } from './identify';

export type SuitableCard = CardImage & { chip: ChipId };

export function requireSuitable(image: CardImage): SuitableCard {
  if (hasRandomUid(image)) {
    throw new Failure(
      'random-uid',
      'This card has a random UID, which the standard forbids and which cannot be turned off.',
    );
  }
  if (image.chip === 'unknown' || image.uid.length !== 14) {
    const kind = image.version?.slice(2, 4) === '08' ? 'DESFire Light' : chipName('unknown');
    throw new Failure('not-desfire', `This is a ${kind}. Citizen cards need a DESFire D40, EV1, EV2 or EV3.`);
  }
  return { ...image, chip: image.chip };
}

export function hasCitizenApplications({ applications }: CardImage): boolean {
  return applications.some(({ aid }) => isCitizenAid(aid));
}

/** Authenticates at card level with the first of the keys we hold that the card accepts. */
export async function openCard(card: Desfire, candidates: CardKey[]): Promise<CardKey | undefined> {
  for (const key of candidates) {
    try {
      await card.authenticate(0, key);
      return key;
    } catch (error) {
      if (!isAccessRefused(error)) throw error;
    }
  }
  return undefined;
}

/** Adds what takes the card key to learn. */
export async function describeOpened(
  card: Desfire,
  image: SuitableCard,
  cardKey: CardKey,
): Promise<SuitableCard> {
  const keys = { ...(await card.getKeySettings()), versions: [cardKey.version] };
  if (image.listing === 'complete') return { ...image, keys };
  return { ...image, keys, listing: 'complete', applications: unexplored(await card.getApplicationIds()) };
}

/** While a PIN is being reset its old and new keys have one version, so only trying the new one tells which is there. */
export async function refusingKey(
  card: Desfire,
  slots: [aid: string, keyNo: number, key: CardKey][],
): Promise<string[]> {
  const refusing = [];
  for (const [aid, keyNo, key] of slots) {
    await card.selectApplication(aid);
    if (!(await succeeds(card.authenticate(keyNo, key)))) refusing.push(aid);
  }
  return refusing;
}

/**
 * Reads the citizen applications, and sizes up the others where the card cannot say how full it is. The card
 * is left as it was found: at card level, authenticated.
 */
export async function explore(
  card: Desfire,
  image: SuitableCard,
  cardKey: CardKey,
  keyFor: CaptureOptions['keyFor'],
): Promise<SuitableCard> {
  const matters = (aid: string): boolean => isCitizenAid(aid) || image.freeMemory === undefined;
  if (!image.applications.some(({ aid }) => matters(aid))) return image;
  const applications = [];
  for (const listed of image.applications) {
    const options = isCitizenAid(listed.aid) ? { keyFor } : { contents: false };
    applications.push(
      (matters(listed.aid) && (await captureApplication(card, listed.aid, options))) || listed,
    );
  }
  await card.selectApplication(CARD_LEVEL);
  await card.authenticate(0, cardKey);
  return { ...image, applications };
}
