import { randomInt } from 'node:crypto';
import { asciiBytes, fromHex, toHex } from '../../../shared/bytes';
import { BAD_SIGNATURE } from '../../../shared/card/originality';
import { asFailure, Failure } from '../../../shared/errors';
import { chosenServices, fullName } from '../../../shared/holder/cardholder';
import { checkHolder } from '../../../shared/holder/check';
import { MAX_READERS, type Printable } from '../../../shared/ipc/batches/types';
import { isUnfinished } from '../../../shared/ipc/cards/types';
import type { Issued } from '../../../shared/ipc/issuing/types';
import { needsPin } from '../../../shared/scheme/scheme';
import { inGroupsOfFour } from '../../../shared/words';
import { seal, subkey, unseal } from '../../crypto/seal';
import { hasCitizenApplications } from '../../encoder/survey';
import type { CardLink } from '../../reader/card-link';
import type { WaitingLine } from '../../register/batches';
import { toCsv } from '../../storage/csv';
import { today, type Issuer } from '../accounts/issuer';
import { viewOf } from '../cards/card-view';
import { carryOut, resume, type OnProgress } from '../issuing/card-job';
import { beginCard, type IssueRequest } from '../issuing/issue';

const PIN_DIGITS = 4;
const pinKey = ({ keyring }: Issuer): Uint8Array => subkey(keyring.registerKey, 'batch pins');

/** The failures that are the person's, and would be the same with any card. */
const ABOUT_THE_PERSON = ['bad-cardholder', 'number-used'];

async function requestFor(
  issuer: Issuer,
  batchId: string,
  { position, details, holderId, spoilt }: WaitingLine,
): Promise<IssueRequest> {
  const { batches, holders } = issuer.register;
  const scheme = await batches.schemeOf(batchId);
  const pin = chosenServices(scheme, details).some(needsPin)
    ? String(randomInt(10 ** PIN_DIGITS)).padStart(PIN_DIGITS, '0')
    : undefined;
  const { holder } = checkHolder(scheme, { ...details, pin }, { today: today(issuer) });
  return {
    scheme,
    holder,
    pin,
    existing: holderId
      ? {
          id: holderId,
          revision: (await holders.byId(holderId)).revision,
          reason: spoilt ? 'damaged' : 'renewed',
        }
      : undefined,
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
 * Deals with whatever card has been laid down. A blank goes to the next person whom no other reader has in hand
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
      if (!line) throw new Failure('bad-input', 'Nobody is waiting for a card.');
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

/** PINs leave the register only here, and only for letters. */
export async function printables(
  issuer: Issuer,
  batchId: string,
  what: 'faces' | 'letters',
  from: number,
  count: number,
): Promise<Printable[]> {
  const { batches, cards, holders } = issuer.register;
  const found: Printable[] = [];
  for (const { cardId, sealedPin } of await batches.finished(batchId, from, count)) {
    const card = viewOf((await cards.byId(cardId))!);
    const pin =
      what === 'letters' && sealedPin
        ? Buffer.from(unseal(pinKey(issuer), fromHex(sealedPin), asciiBytes(cardId))).toString()
        : undefined;
    found.push({
      card,
      pin,
      photo: what === 'faces' ? (await holders.byId(card.holderId!)).photo : undefined,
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
  return toCsv(rows);
}
