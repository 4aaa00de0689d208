import { toHex, type Hex } from '../../shared/bytes';
import { classifyAtr } from '../../shared/card/atr';
import { identifyChip } from '../../shared/card/chips';
import { CARD_LEVEL, hasRandomUid, type CardImage } from '../../shared/card/image';
import { describeIsoCard } from '../../shared/card/product';
import { Status } from '../../shared/card/status';
import { Failure } from '../../shared/errors';
import type { CardKey } from '../crypto/card-key';
import type { Desfire } from '../desfire/desfire';
import { hasStatus, isAccessRefused, isCardFault, ProtocolError, StatusError } from '../desfire/errors';
import { readerUid } from '../reader/apdu';
import { cardLost } from '../reader/card-link';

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

/** Authenticates with the first of the keys we hold that the card accepts. */
export async function firstAccepted(
  card: Desfire,
  aid: Hex,
  keyNo: number,
  candidates: Iterable<CardKey>,
): Promise<CardKey | undefined> {
  for (const key of candidates) {
    card.foresee((standIn) => standIn.enter(aid, keyNo, key));
    try {
      await card.enter(aid, keyNo, key);
      return key;
    } catch (error) {
      // A D40 does not know AES, and a card that only pretends to have a key cannot finish the handshake.
      const isRefusal =
        error instanceof ProtocolError ||
        isAccessRefused(error) ||
        hasStatus(error, Status.unknownCommand, Status.noSuchKey, Status.noSuchApplication);
      if (!isRefusal) throw error;
    }
  }
  return undefined;
}

export function unexplored(aids: Hex[]): CardImage['applications'] {
  return aids.map((aid) => ({ aid, listing: 'partial', files: [] }));
}

const VERSION_TRIES = 3;

/** Another program's command between GetVersion's frames can draw any refusal from a real DESFire, so each is tried again. */
async function versionOf(card: Desfire): Promise<Uint8Array> {
  let isNative = false;
  for (let tries = 0; tries < VERSION_TRIES; tries++) {
    try {
      return await card.getVersion();
    } catch (error) {
      if (!isCardFault(error)) throw error;
      isNative ||= error instanceof StatusError && error.status !== undefined;
    }
  }
  if (!isNative) throw new Failure('not-desfire', describeIsoCard(card.link.atr));
  throw cardLost(
    'The card was interrupted each time that it was asked what it is. Another program may be using it.',
  );
}

/** Chip and UID: four exchanges, no key, nothing written. */
export async function identifyChipOf(card: Desfire): Promise<CardImage> {
  if (classifyAtr(card.link.atr) === 'storage') {
    throw new Failure('not-desfire', 'This is a MIFARE Classic or another memory card, not a DESFire.');
  }
  const seenUid = await readerUid(card.link);
  const version = await versionOf(card);
  const statedUid = toHex(version.subarray(14, 21));
  // Some readers reverse the UID, so theirs is used only to know a random one. Such a card may state zeros.
  const isRandom = seenUid?.length === 4 || /^0+$/.test(statedUid);
  return {
    family: 'desfire',
    chip: identifyChip(version),
    uid: isRandom ? toHex(seenUid ?? new Uint8Array(4)) : statedUid,
    version: toHex(version),
    listing: 'partial',
    applications: [],
  };
}

/** Adds free memory and the list of applications: six exchanges in all. */
export async function identify(card: Desfire): Promise<CardImage> {
  const image = await identifyChipOf(card);
  let aids = await ifAllowed(card.getApplicationIds());
  if (!aids) {
    // Another program may have left an application selected.
    await ifAllowed(card.selectApplication(CARD_LEVEL));
    aids = await ifAllowed(card.getApplicationIds());
  }
  return {
    ...image,
    freeMemory: image.chip === 'd40' ? undefined : await ifAllowed(card.freeMemory()),
    listing: aids ? 'complete' : 'partial',
    applications: unexplored(aids ?? []),
  };
}

/** Before any authentication. A D40 or an EV1 has no signature, and is not asked. */
export async function withSignature<Image extends CardImage>(card: Desfire, image: Image): Promise<Image> {
  if (image.chip === 'd40' || image.chip.startsWith('ev1') || hasRandomUid(image)) return image;
  const signature = await ifAllowed(card.readSignature());
  return signature ? { ...image, signature: toHex(signature) } : image;
}
