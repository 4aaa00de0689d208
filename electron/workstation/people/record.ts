import { createHash } from 'node:crypto';
import { changeBetween, changesDetails } from '../../../shared/citizen/change';
import { fullName, type Cardholder } from '../../../shared/holder/cardholder';
import { describeEdits, editsBetween } from '../../../shared/holder/changes';
import { presentCard } from '../../../shared/holder/standing';
import { isInUse } from '../../../shared/ipc/cards/types';
import type { HolderRecord, HolderRef, Person, Updated } from '../../../shared/ipc/people/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { viewOf } from '../cards/card-view';
import { schemeForAmending, schemesOf } from '../schemes/published';

const MAX_HISTORY = 10_000;

const digestOf = (photo = ''): string => createHash('sha256').update(photo).digest('hex').slice(0, 16);

/** Whether the chip says anything other than the record would put on it. */
export async function isBehind(issuer: Issuer, card: CardRecord, details: Cardholder): Promise<boolean> {
  if (!editsBetween(card.holder, details).length) return false;
  const scheme = await schemeForAmending(issuer, card);
  const { cardNumber, expiry } = card.holder;
  return changesDetails(changeBetween(card, { scheme, holder: { ...details, cardNumber, expiry } }));
}

export async function cardAgainstRecord(
  issuer: Issuer,
  card: CardRecord | undefined,
  { details, photo }: Person & { photo?: string },
): Promise<Omit<Updated, 'personId'>> {
  if (!card || !isInUse(card)) return { cardIsBehind: false, faceIsOutOfDate: false };
  const { name, photo: printedPhoto = digestOf(photo) } = card.printed;
  return {
    cardIsBehind: await isBehind(issuer, card, details),
    faceIsOutOfDate: name !== fullName(details) || printedPhoto !== digestOf(photo),
  };
}

export async function notePrinted({ register }: Issuer, cardId: string): Promise<void> {
  const holderId = (await register.cards.byId(cardId))?.holderId;
  if (!holderId) return;
  const { details, photo } = await register.holders.byId(holderId);
  await register.cards.notePrinted(cardId, { name: fullName(details), photo: digestOf(photo) });
}

/** A card may have been printed from a PDF, which we do not hear of. So it is taken to show the photo that is replaced. */
export async function changePhoto(
  issuer: Issuer,
  holder: HolderRef,
  photo: string | undefined,
): Promise<void> {
  const { holders, cards } = issuer.register;
  const [before, card] = [await holders.byId(holder.id), presentCard(await cards.ofHolder(holder.id))];
  await holders.setPhoto(holder, photo, issuer.actor());
  if (before.photo && card && isInUse(card) && card.printed.photo === undefined)
    await cards.notePrinted(card.id, { ...card.printed, photo: digestOf(before.photo) });
}

/** Their card's, or for someone with none, the one that has most of their services. */
export async function schemeOfPerson(
  issuer: Issuer,
  card: CardRecord | undefined,
  { services }: Cardholder,
  preferred?: string,
): Promise<Scheme | undefined> {
  if (card) return schemeForAmending(issuer, card);
  const fit = ({ id, services: offered }: Scheme): number =>
    2 * offered.filter((service) => services[service.id]).length + Number(id === preferred);
  return (await schemesOf(issuer)).sort((a, b) => fit(b) - fit(a))[0];
}

export async function recordOf(issuer: Issuer, id: string, preferredScheme?: string): Promise<HolderRecord> {
  const { holders, cards: store, audit } = issuer.register;
  const [person, cards] = [await holders.byId(id), await store.ofHolder(id)];
  // While a replacement is half-written, the record is the new card's.
  const scheme = await schemeOfPerson(
    issuer,
    cards[0]?.status === 'writing' ? cards[0] : presentCard(cards),
    person.details,
    preferredScheme,
  );
  const edits = await holders.editsOf(id);
  const history = (await audit.list({ holderId: id }, MAX_HISTORY)).map((entry) => {
    const at = entry.action === 'updated' ? edits.findLastIndex((edit) => edit.at === entry.at) : -1;
    return at < 0 || !scheme
      ? entry
      : { ...entry, changes: describeEdits(scheme, edits.splice(at, 1)[0]!.edits) };
  });
  return {
    ...person,
    ...(await cardAgainstRecord(issuer, presentCard(cards), person)),
    scheme,
    cards: cards.map(viewOf),
    history,
  };
}

/** All that is held on a person, bar the sealed PIN key, which says nothing of them. */
export async function subjectAccessFile(issuer: Issuer, id: string): Promise<string> {
  const { details, closed, closedAt, photo, history } = await recordOf(issuer, id);
  const cards = (await issuer.register.cards.ofHolder(id)).map((card) => ({
    ...viewOf(card),
    scheme: `${card.scheme.name}, version ${card.scheme.version}`,
    hasPin: Boolean(card.sealedPinKeys),
    printedName: card.printed.name,
    image: card.image,
    unfinishedChange: card.pending,
  }));
  return JSON.stringify(
    { exportedAt: issuer.now().toISOString(), details, closed, closedAt, cards, history, photo },
    null,
    2,
  );
}
