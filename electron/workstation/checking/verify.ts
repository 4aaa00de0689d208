// Read, authenticate, read again: free bytes prove nothing until the card has shown a key.
import type { Hex } from '../../../shared/bytes';
import { hasRandomUid, type CardImage } from '../../../shared/card/image';
import { BAD_SIGNATURE, originalityOf } from '../../../shared/card/originality';
import { whyUnusable } from '../../../shared/card/product';
import {
  CCDA_AID,
  DIRECTORY_AID,
  DirectoryFile,
  isCitizenAid,
  KeyNumber,
} from '../../../shared/citizen/profile';
import { dateInWords, localDate } from '../../../shared/dates';
import { asFailure } from '../../../shared/errors';
import { HOLDER_FIELDS, namedField } from '../../../shared/holder/cardholder';
import { toCardText } from '../../../shared/holder/text';
import { REASONS } from '../../../shared/ipc/cards/types';
import type { Verification } from '../../../shared/ipc/checking/types';
import { isKeptPrivate } from '../../../shared/scheme/scheme';
import { listed } from '../../../shared/words';
import { Desfire } from '../../desfire/desfire';
import { firstAccepted, identifyChipOf, ifAllowed, succeeds, withSignature } from '../../encoder/identify';
import { directoryMasterKey } from '../../keys/card-keys';
import { keySetOf, missingKeys } from '../../keys/keyring';
import { isTokenFailure } from '../../keys/token/failures';
import type { CardLink } from '../../reader/card-link';
import type { CardRecord } from '../../register/card-record';
import { today, type Issuer } from '../accounts/issuer';
import { viewOf } from '../cards/card-view';
import { isSuperseded, SlotKeys } from '../issuing/slot-keys';
import { schemesOf } from '../schemes/published';
import { IDENTITY_FIELDS, readCcda, readItem, readListedServices, type Identity } from './read-identity';
import { versionLacked } from './version-lacked';

type Finding = Omit<Verification, 'originality'>;

/** The version of our keys that it shows. The directory's master key is used, since it is never given to a provider. */
async function versionShown(
  { keyring }: Issuer,
  card: Desfire,
  uid: Hex,
  likelyVersion?: number,
): Promise<number | undefined> {
  const opensWith = async (version: number | undefined): Promise<boolean> => {
    const set = keySetOf(keyring, version ?? 0);
    return Boolean(
      set && (await firstAccepted(card, DIRECTORY_AID, KeyNumber.master, [directoryMasterKey(set, uid)])),
    );
  };
  if (await opensWith(likelyVersion)) return likelyVersion;
  const version = await ifAllowed(card.getKeyVersion(KeyNumber.master));
  return version !== likelyVersion && (await opensWith(version)) ? version : undefined;
}

function cancelled(record: CardRecord): Omit<Finding, 'cardNumber'> {
  const [day, reason] = [
    dateInWords(localDate(new Date(record.cancelledAt!))),
    REASONS[record.reason!].toLowerCase(),
  ];
  return {
    verdict: 'cancelled',
    advice: `It was cancelled on ${day}: ${reason}. Do not accept it.`,
    card: viewOf(record),
  };
}

/** What the register alone has against a card. */
function ifStopped(record: CardRecord): Omit<Finding, 'cardNumber'> | undefined {
  if (record.status === 'cancelled') return cancelled(record);
  if (!record.suspendedAt) return undefined;
  const advice = `It was reported missing on ${dateInWords(localDate(new Date(record.suspendedAt)))}. Do not accept it: the desk can reinstate it.`;
  return { verdict: 'cancelled', isSuspended: true, advice, card: viewOf(record) };
}

/** What is not as we wrote it, in words. While a change is unfinished, the card may have either. */
function alterations(record: CardRecord, inDirectory: Identity, inCcda: Identity): string[] {
  const written = [record.holder, record.pending?.before ?? record.holder];
  const isInCcda = (field: string): boolean =>
    record.scheme.services[0]!.items.some((item) => namedField(record.scheme.services[0]!, item) === field);
  const differs = (field: keyof Identity, found: Identity): boolean =>
    !written.some(
      (holder) =>
        (holder.chipSpelling?.[field] ?? (holder[field] && toCardText(holder[field]))) === found[field],
    );
  return HOLDER_FIELDS.filter(({ field }) =>
    IDENTITY_FIELDS.some(
      (known) =>
        known === field &&
        ((isInCcda(known) && differs(known, inCcda)) ||
          (known in inDirectory && differs(known, inDirectory))),
    ),
  ).map(({ name }) => name.toLowerCase());
}

/** For a chip that is in the register, and has shown our key. `present` has its applications, if it lists them. */
async function judgeOurs(
  issuer: Issuer,
  card: Desfire,
  record: CardRecord,
  present?: Hex[],
): Promise<Finding> {
  const cardNumber = await readItem(card, DirectoryFile.cardNumber);
  const stopped = ifStopped(record);
  if (stopped) return { ...stopped, cardNumber };
  const inDirectory = { cardNumber, expiry: await readItem(card, DirectoryFile.expiry) };
  const records = await readListedServices(card);
  const [{ details }, latest] = await Promise.all([
    issuer.register.holders.person(record.holderId!),
    schemesOf(issuer),
  ]);
  const [services, withdrawn]: [string[], string[]] = [[], []];
  for (const { aid, usid } of records) {
    if (aid === CCDA_AID || !(present?.includes(aid) ?? true)) continue;
    const ours = record.scheme.services.find((service) => service.aid === aid && service.usid === usid);
    // The verdict is shown large, where a queue can read it.
    if (ours && isKeptPrivate(ours.id, record.scheme, latest)) continue;
    // The record is the truth, and the card may not have caught up.
    const isWithdrawn = ours && record.holder.services[ours.id] && !details.services[ours.id];
    (isWithdrawn ? withdrawn : services).push(ours?.name ?? `Another provider’s service (${aid})`);
  }
  const known = { cardNumber, card: viewOf(record), services };
  const inCcda = await readCcda(card, new SlotKeys(issuer, card, record), record);
  const altered = alterations(record, inDirectory, inCcda);
  const isHalfChanged = record.status === 'amending';
  const hidesService = record.image.applications.some(
    ({ aid }) =>
      aid !== DIRECTORY_AID &&
      !record.pending?.added.includes(aid) &&
      !records.some((other) => other.aid === aid),
  );
  if (isHalfChanged && (altered.length || hidesService))
    return {
      ...known,
      verdict: 'unproved',
      advice: 'A change to it was not finished. Finish it at the desk, then check it again.',
    };
  if (altered.length) {
    const mayBeDamage =
      !inCcda.surname && record.holder.surname ? ' If it is only damaged, Inspect can repair it.' : '';
    const advice = `It has our keys, but its ${listed(altered)} ${altered.length > 1 ? 'are' : 'is'} not what we wrote. Do not accept it, and tell a supervisor.${mayBeDamage}`;
    return { ...known, verdict: 'altered', advice };
  }
  const expiry = dateInWords(record.holder.expiry);
  if (record.holder.expiry < today(issuer))
    return {
      ...known,
      verdict: 'expired',
      advice: `It expired on ${expiry}. It can be renewed at the desk.`,
    };
  const unfinished = isHalfChanged ? ' A change to it was not finished: finish it at the desk.' : '';
  const behind = withdrawn.length
    ? ` They no longer have ${listed(withdrawn)}: ask them to take the card to the desk.`
    : '';
  return {
    ...known,
    verdict: 'genuine',
    ...(isHalfChanged && { isHalfChanged }),
    advice: `It is one of our cards, valid until ${expiry}.${unfinished}${behind}`,
  };
}

async function judge(issuer: Issuer | undefined, card: Desfire, image: CardImage): Promise<Finding> {
  // The directory may list a service whose application has gone.
  const present =
    image.listing === 'complete'
      ? image.applications.map(({ aid }) => aid)
      : await ifAllowed(card.getApplicationIds());
  const hasDirectory = await succeeds(card.selectApplication(DIRECTORY_AID));
  const cardNumber = hasDirectory ? await readItem(card, DirectoryFile.cardNumber) : undefined;
  const noServices: Finding = {
    verdict: 'foreign',
    advice: whyUnusable(image)?.message ?? 'It is blank, or has no council services on it.',
  };
  if (!issuer)
    return hasDirectory
      ? { verdict: 'unproved', cardNumber, advice: 'Checking a card takes the scheme’s keys. Sign in first.' }
      : noServices;

  const record = await issuer.register.cards.byUid(image.uid);
  if (record?.status === 'writing')
    return {
      verdict: 'unproved',
      cardNumber,
      card: viewOf(record),
      advice: 'It is half-written. Finish it at the desk.',
    };
  if (!hasDirectory && record && record.status !== 'cancelled' && present?.some(isCitizenAid))
    return {
      verdict: 'unproved',
      advice: 'Its Service Directory has gone, so it cannot be proved to be ours. Replace the card.',
    };
  if (!hasDirectory) return record?.status === 'cancelled' ? cancelled(record) : noServices;
  return judgeByKeys(issuer, card, image, { record, cardNumber, present }).catch((error): Finding => {
    if (!isTokenFailure(error)) throw error;
    return {
      ...((record && ifStopped(record)) ?? {
        verdict: 'unproved',
        advice:
          'The keys for this card are in a token that cannot be used just now, so it cannot be checked. Tell an administrator.',
      }),
      cardNumber,
    };
  });
}

/** For a card with a directory, which is selected. */
async function judgeByKeys(
  issuer: Issuer,
  card: Desfire,
  image: CardImage,
  { record, cardNumber, present }: { record?: CardRecord; cardNumber?: string; present?: Hex[] },
): Promise<Finding> {
  const isFixed = !hasRandomUid(image);
  const shown = isFixed && (await versionShown(issuer, card, record?.uid ?? image.uid, record?.keyVersion));
  if (record && shown && isSuperseded(record, DIRECTORY_AID, KeyNumber.master, shown))
    return {
      verdict: 'copy',
      cardNumber,
      advice:
        'It has keys that have since been replaced on the real card. Do not accept it, and tell a supervisor.',
    };
  if (record && shown && keySetOf(issuer.keyring, record.keyVersion))
    return judgeOurs(issuer, card, record, present);
  const lacked = shown ? record?.keyVersion : isFixed && (await versionLacked(issuer, card, record));
  if (lacked && record?.status === 'cancelled') return { ...cancelled(record), cardNumber };
  if (lacked) return { verdict: 'unproved', cardNumber, advice: missingKeys(lacked).message };
  if (shown)
    return {
      verdict: 'unproved',
      cardNumber,
      advice: 'It has our keys, but is not in this register. Another desk may have issued it.',
    };
  if (cardNumber && (await issuer.register.cards.byNumber(cardNumber)))
    return {
      verdict: 'copy',
      cardNumber,
      advice:
        'It shows one of our card numbers, but does not have our keys. Do not accept it, and tell a supervisor.',
    };
  return { verdict: 'foreign', cardNumber, advice: 'It is a citizen card of another scheme.' };
}

/** Writes nothing. Without an issuer, a citizen card is `unproved`. `seen` saves asking the card again what it is. */
export async function verifyCard(
  issuer: Issuer | undefined,
  link: CardLink,
  seen?: CardImage,
): Promise<Verification> {
  const card = new Desfire(link);
  try {
    const image = seen ?? (await withSignature(card, await identifyChipOf(card)));
    const [finding, originality] = [await judge(issuer, card, image), originalityOf(image)];
    return {
      ...finding,
      originality,
      advice: originality === 'bad' ? `${finding.advice} ${BAD_SIGNATURE}` : finding.advice,
    };
  } catch (error) {
    const { code, message } = asFailure(error);
    if (code !== 'not-desfire') throw error;
    return { verdict: 'foreign', originality: 'none', advice: message };
  }
}
