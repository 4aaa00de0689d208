import { toHex, type Hex } from '../../shared/bytes';
import { classifyAtr } from '../../shared/card/atr';
import { identifyChip } from '../../shared/card/chips';
import { CARD_LEVEL, type CardImage } from '../../shared/card/image';
import { Failure } from '../../shared/errors';
import type { Desfire } from '../desfire/desfire';
import { isCardFault } from '../desfire/errors';
import { readerUid } from '../reader/apdu';

/** The value, or undefined where the card would not give it. A lost card is still an error. */
export async function ifAllowed<T>(asking: Promise<T>): Promise<T | undefined> {
  try {
    return await asking;
  } catch (error) {
    if (isCardFault(error)) return undefined;
    throw error;
  }
}

export async function succeeds(doing: Promise<void>): Promise<boolean> {
  return (await ifAllowed(doing.then(() => true))) ?? false;
}

export function unexplored(aids: Hex[]): CardImage['applications'] {
  return aids.map((aid) => ({ aid, listing: 'partial', files: [] }));
}

/** Chip, UID, free memory and the list of applications: six exchanges, no key, nothing written. */
export async function identify(card: Desfire): Promise<CardImage> {
  if (classifyAtr(card.link.atr) === 'storage') {
    throw new Failure('not-desfire', 'This is a MIFARE Classic or another memory card, not a DESFire.');
  }
  const seenUid = await readerUid(card.link);
  const version = await ifAllowed(card.getVersion());
  if (!version) throw new Failure('not-desfire', 'This card is not a DESFire.');
  const chip = identifyChip(version);
  const statedUid = toHex(version.subarray(14, 21));

  let aids = await ifAllowed(card.getApplicationIds());
  if (!aids) {
    // Another program may have left an application selected.
    await ifAllowed(card.selectApplication(CARD_LEVEL));
    aids = await ifAllowed(card.getApplicationIds());
  }
  return {
    family: 'desfire',
    chip,
    // A card with a random UID states zeros; cut to four bytes, they are seen for what they are.
    uid: seenUid ? toHex(seenUid) : statedUid.replace(/^0{14}$/, '00000000'),
    version: toHex(version),
    freeMemory: chip === 'd40' ? undefined : await ifAllowed(card.freeMemory()),
    listing: aids ? 'complete' : 'partial',
    applications: unexplored(aids ?? []),
  };
}
