import { randomInt } from 'node:crypto';
import { asciiBytes, fromHex, toHex } from '../../../shared/bytes';
import { BAD_SIGNATURE } from '../../../shared/card/originality';
import { asFailure, Failure } from '../../../shared/errors';
import { chosenServices, fullName } from '../../../shared/holder/cardholder';
import { checkHolder } from '../../../shared/holder/check';
import { overRecord } from '../../../shared/holder/overlay';
import { flattened, nested } from '../../../shared/holder/record-fields';
import { MAX_READERS, type Printable } from '../../../shared/ipc/batches/types';
import { isInUse, isUnfinished, REASONS } from '../../../shared/ipc/cards/types';
import { placeInWords } from '../../../shared/ipc/imports/types';
import type { Issued } from '../../../shared/ipc/issuing/types';
import type { Person } from '../../../shared/ipc/people/types';
import { needsPin, type Scheme } from '../../../shared/scheme/scheme';
import { inGroupsOfFour } from '../../../shared/words';
import { seal, subkey, unseal } from '../../crypto/seal';
import { hasCitizenApplications } from '../../encoder/survey';
import type { CardLink } from '../../reader/card-link';
import type { WaitingLine } from '../../register/batches';
import { LIVE } from '../../register/cards';
import { toCsv } from '../../storage/csv';
import { today, type Issuer } from '../accounts/issuer';
import { viewOf } from '../cards/card-view';
import type { Kept } from '../imports/unfixed';
import { carryOut, resume, type OnProgress } from '../issuing/card-job';
import { beginCard, type IssueRequest } from '../issuing/issue';
import { hasPin } from '../issuing/slot-keys';

export const NOBODY_WAITING = 'Nobody is waiting for a card.';

const PIN_DIGITS = 4;
const pinKey = ({ keyring }: Issuer): Uint8Array => subkey(keyring.registerKey, 'batch pins');

/** The failures that are the person's, and would be the same with any card. */
const ABOUT_THE_PERSON = ['bad-cardholder', 'number-used'];

/** For someone in the register: the line over their record, but for what has been edited there since the batch was made. */
async function renewalOf(
  issuer: Issuer,
  scheme: Scheme,
  line: WaitingLine,
  since: string,
): Promise<{ person: Person; input: unknown }> {
  const { holders, cards } = issuer.register;
  const person = await holders.person(line.holderId!);
  const refuse = (why: string): Failure => new Failure('bad-cardholder', why);
  if (person.closed) throw refuse(`Their record has been closed: ${REASONS[person.closed].toLowerCase()}`);
  const theirs = await cards.ofHolder(person.id);
  const card = theirs.find(({ status }) => LIVE.includes(status));
  if (card && !card.issuedAt) throw refuse('A new card of theirs is half-written');
  if (card && card.issuedAt! > since) throw refuse('They have had a new card since this batch was made');
  if (!card && theirs.some(({ issuedAt, cancelledAt = '' }) => issuedAt && cancelledAt > since))
    throw refuse('Their card has been cancelled since this batch was made');
  if (card?.suspendedAt) throw refuse('Their card is suspended');
  const edited = (await holders.editsOf(person.id)).flatMap(({ at, edits }) =>
    // The lines of an address stand or fall together.
    at >= since ? edits.map(([path]) => path.replace(/(?<=^addressLines)\..*/, '')) : [],
  );
  const isEdited = (path: string): boolean => edited.some((other) => `${path}.`.startsWith(`${other}.`));
  const given = Object.entries(flattened(line.details)).filter(([path]) => !isEdited(path));
  return {
    person,
    input: overRecord(scheme, person.details, nested(Object.fromEntries(given)), 'everything'),
  };
}

async function requestFor(issuer: Issuer, batchId: string, line: WaitingLine): Promise<IssueRequest> {
  const { position, details, holderId, spoilt } = line;
  const { batches } = issuer.register;
  const { scheme, createdAt } = await batches.byId(batchId);
  const { person, input = details } = holderId ? await renewalOf(issuer, scheme, line, createdAt) : {};
  const before = person?.details ?? details;
  const { holder } = checkHolder(scheme, input, { today: today(issuer), pinOptional: true, before });
  const pin = chosenServices(scheme, holder).some(needsPin)
    ? String(randomInt(10 ** PIN_DIGITS)).padStart(PIN_DIGITS, '0')
    : undefined;
  return {
    scheme,
    holder,
    pin,
    existing: person && { id: person.id, revision: person.revision, reason: spoilt ? 'damaged' : 'renewed' },
    // Nobody is watching, so a warning would go unseen.
    onBadSignature() {
      throw new Failure('unsuitable-card', `${BAD_SIGNATURE} Put it aside.`);
    },
    alongside: (card) =>
      batches.claimed(
        batchId,
        position,
        card,
        pin && toHex(seal(pinKey(issuer), asciiBytes(pin), asciiBytes(card.id))),
      ),
  };
}

/**
 * Deals with whatever card has been placed on the reader. A blank goes to the next person whom no other reader has in hand
 * (`inHand`), and a half-written one is finished. No other card uses anybody up.
 */
export async function writeNext(
  issuer: Issuer,
  batchId: string,
  link: CardLink,
  inHand: Set<number>,
  onName: (name: string) => void,
  onProgress: OnProgress,
): Promise<Issued> {
  const { batches } = issuer.register;
  return carryOut(issuer, link, onProgress, async (card, admitted) => {
    const { record, image } = admitted;
    if (record && isUnfinished(record)) {
      onName(fullName(record.holder));
      return resume({ issuer, card, admitted, record });
    }
    if (record && hasCitizenApplications(image))
      throw new Failure(
        'other-holder',
        `This card is ${record.status === 'cancelled' ? 'cancelled' : `${fullName(record.holder)}’s already`}.`,
      );
    for (;;) {
      const line = (await batches.lines(batchId, 'waiting', MAX_READERS + 1)).find(
        ({ position }) => !inHand.has(position),
      );
      if (!line) throw new Failure('bad-input', NOBODY_WAITING);
      inHand.add(line.position);
      try {
        onName(line.name);
        return await beginCard(issuer, card, admitted, await requestFor(issuer, batchId, line));
      } catch (error) {
        const { code, message, problems } = asFailure(error);
        if (ABOUT_THE_PERSON.includes(code))
          await batches.skip(batchId, line.position, problems[0]?.message ?? message);
        else if (code !== 'conflict') throw error;
      } finally {
        inHand.delete(line.position);
      }
    }
  });
}

/** PINs leave the register only here, and only for their own letters. */
export async function printables(
  issuer: Issuer,
  batchId: string,
  what: 'faces' | 'letters' | 'pins',
  from: number,
  count: number,
): Promise<Printable[]> {
  const { batches, cards, holders } = issuer.register;
  const found: Printable[] = [];
  for (const { cardId, sealedPin } of await batches.finished(batchId, from, count)) {
    const record = (await cards.byId(cardId))!;
    const card = viewOf(record);
    const pin =
      what === 'pins' && sealedPin
        ? Buffer.from(unseal(pinKey(issuer), fromHex(sealedPin), asciiBytes(cardId))).toString()
        : undefined;
    // Neither a card that is on the hotlist nor a PIN that has since been reset must be posted.
    if (!isInUse(card) || card.suspendedAt || (what === 'pins' && !(pin && hasPin(issuer, record, pin))))
      continue;
    const { details, photo } = await holders.byId(card.holderId!);
    found.push({
      card,
      details,
      pin,
      hasPinLetter: Boolean(sealedPin),
      photo: what === 'faces' ? photo : undefined,
    });
  }
  return found;
}

export async function reportCsv({ register: { batches, cards } }: Issuer, batchId: string): Promise<string> {
  const rows = [['Order', 'Name', 'Date of birth', 'Card number', 'UID', 'Outcome']];
  for (const { cardId } of await batches.finished(batchId)) {
    const { holder, uid, status } = (await cards.byId(cardId))!;
    rows.push([
      String(rows.length),
      fullName(holder),
      holder.dateOfBirth ?? '',
      inGroupsOfFour(holder.cardNumber),
      inGroupsOfFour(uid),
      status === 'issued' ? 'Issued' : 'Issued, and since changed or cancelled',
    ]);
  }
  for (const [state, outcome] of [
    ['begun', 'Half-written'],
    ['skipped', 'Skipped'],
    ['waiting', 'Waiting'],
  ] as const) {
    for (const { name, details, cardNumber = '', note } of await batches.lines(batchId, state, 2 ** 31 - 1)) {
      rows.push([
        '',
        name,
        details.dateOfBirth ?? '',
        inGroupsOfFour(cardNumber),
        '',
        [outcome, note].filter(Boolean).join(': '),
      ]);
    }
  }
  for (const { details, unfixed } of await batches.unfixed(batchId)) {
    const kept = unfixed as Kept;
    const problems = kept.problems.map(({ message }) => message).join('. ');
    rows.push([
      '',
      fullName(details),
      details.dateOfBirth ?? '',
      '',
      '',
      `Not fixed, ${placeInWords(kept)}: ${problems}`,
    ]);
  }
  return toCsv(rows);
}
