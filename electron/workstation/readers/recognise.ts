import { classicChipOf } from '../../../shared/card/atr';
import { findApplication, type CardImage } from '../../../shared/card/image';
import { originalityOf } from '../../../shared/card/originality';
import { productName } from '../../../shared/card/product';
import { isCitizenAid, ITSO_AID } from '../../../shared/citizen/profile';
import { messageOf } from '../../../shared/errors';
import { fullName } from '../../../shared/holder/cardholder';
import { isUnfinished } from '../../../shared/ipc/cards/types';
import type { CardOnReader, TrayCard } from '../../../shared/ipc/readers/types';
import { identifyClassic } from '../../classic/read';
import { Desfire } from '../../desfire/desfire';
import { identify, withSignature } from '../../encoder/identify';
import { hasCitizenApplications, requireSuitable } from '../../encoder/survey';
import type { CardLink } from '../../reader/card-link';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { viewOf } from '../cards/card-view';
import { verifyCard } from '../checking/verify';
import { isBehind } from '../people/record';
import type { TrayContents } from './tray';

function stateOf(
  record: CardRecord | undefined,
  hasCitizenData: boolean,
): Exclude<TrayCard['state'], 'classic'> {
  if (record && isUnfinished(record)) return 'unfinished';
  if (record?.status === 'cancelled') return 'cancelled';
  if (!hasCitizenData) return 'blank';
  return record ? 'issued' : 'other';
}

async function recognise(issuer: Issuer | undefined, image: CardImage): Promise<CardOnReader> {
  const { uid, chip, freeMemory } = image;
  const seen = {
    uid,
    chip,
    product: productName(image),
    freeMemory,
    hasItso: Boolean(findApplication(image, ITSO_AID)),
  };
  try {
    requireSuitable(image);
  } catch (error) {
    return { ...seen, kind: 'other', message: messageOf(error) };
  }
  if (!issuer) return { ...seen, kind: 'unknown' };
  const record = await issuer.register.cards.byUid(uid);
  // A card that hides its applications is taken at the register's word.
  const kind = stateOf(
    record,
    image.listing === 'complete' ? hasCitizenApplications(image) : Boolean(record),
  );
  if (kind === 'other')
    return { ...seen, kind, message: 'This citizen card is not in this desk’s register.' };
  if (kind === 'issued') {
    const { details } = await issuer.register.holders.person(record!.holderId!);
    return { ...seen, kind, card: viewOf(record!), isBehind: await isBehind(issuer, record!, details) };
  }
  if (kind !== 'blank') return { ...seen, kind, card: viewOf(record!) };
  const strangers = image.applications.filter(({ aid }) => aid !== ITSO_AID);
  return { ...seen, kind, otherApplications: strangers.length, originality: originalityOf(image) };
}

/** What the card is to this desk, and as much of its image as it took to tell. */
export async function recogniseCard(
  issuer: Issuer | undefined,
  link: CardLink,
): Promise<[CardOnReader, CardImage?]> {
  if (classicChipOf(link.atr)) return [{ kind: 'classic', ...(await identifyClassic(link)) }];
  const card = new Desfire(link);
  const seen = await identify(card);
  const image = hasCitizenApplications(seen) ? seen : await withSignature(card, seen);
  const known = await recognise(issuer, image);
  if (known.kind !== 'issued') return [known, image];
  // A UID is no proof: a copy may have it too.
  const { verdict, advice } = await verifyCard(issuer, link, image);
  const isDoubted = verdict === 'altered' || verdict === 'copy' || verdict === 'unproved';
  return [isDoubted ? { ...known, doubt: { verdict, advice } } : known, image];
}

export async function verifiedCard(issuer: Issuer, link: CardLink): Promise<[CardOnReader]> {
  const verification = await verifyCard(issuer, link);
  const holderId = verification.card?.holderId;
  return [
    {
      kind: 'verified',
      verification,
      photo: holderId && (await issuer.register.holders.byId(holderId)).photo,
    },
  ];
}

export function describeTray(issuer: Issuer, tray: TrayContents): Promise<TrayCard[]> {
  return Promise.all(
    tray.list().map(async ({ id, chip, uid, aids }): Promise<TrayCard> => {
      const onReader = tray.laid?.id === id;
      if (!uid) return { id, chip, state: 'classic', hasItso: false, onReader };
      const record = await issuer.register.cards.byUid(uid);
      const state = stateOf(record, aids.some(isCitizenAid));
      return {
        id,
        chip,
        state,
        hasItso: aids.includes(ITSO_AID),
        holderName: record && state !== 'blank' ? fullName(record.holder) : undefined,
        onReader,
      };
    }),
  );
}
