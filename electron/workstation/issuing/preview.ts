import type { ChipId } from '../../../shared/card/chips';
import { blankImage, budget, type Budget } from '../../../shared/citizen/budget';
import { layOut } from '../../../shared/citizen/layout';
import { addMonths, localDate, type IsoDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import type { Cardholder, NumberedHolder } from '../../../shared/holder/cardholder';
import { checkHolder, type CheckedHolder } from '../../../shared/holder/check';
import { overRecord } from '../../../shared/holder/overlay';
import { allows } from '../../../shared/ipc/access';
import { REASONS, takesSupervisor } from '../../../shared/ipc/cards/types';
import type { Preview } from '../../../shared/ipc/issuing/types';
import type { Person } from '../../../shared/ipc/people/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import type { SuitableCard } from '../../encoder/survey';
import { currentKeySet } from '../../keys/keyring';
import { today, type Issuer } from '../accounts/issuer';

export function numbered(
  scheme: Scheme,
  holder: Cardholder,
  cardNumber: string,
  date: IsoDate,
): NumberedHolder {
  return { ...holder, cardNumber, expiry: holder.expiry ?? addMonths(date, scheme.validityMonths) };
}

function requireOpenRecord(issuer: Issuer, { closed }: Person): void {
  if (takesSupervisor(closed) && !issuer.practice && !allows(issuer.operator?.role, 'supervisor'))
    throw new Failure(
      'not-allowed',
      `This record was closed (${REASONS[closed!].toLowerCase()}). Only a supervisor can give them a new card.`,
    );
}

/** For someone in the register, what the form leaves out stays in their record. */
export async function checkForNewCard(
  issuer: Issuer,
  scheme: Scheme,
  input: unknown,
  holderId?: string,
): Promise<{ checked: CheckedHolder } & Pick<Preview, 'dropped'>> {
  if (!holderId) return { checked: checkHolder(scheme, input, { today: today(issuer) }), dropped: [] };
  const person = await issuer.register.holders.person(holderId);
  requireOpenRecord(issuer, person);
  const before = person.details;
  const checked = checkHolder(scheme, overRecord(scheme, before, input, 'off-chip'), {
    today: today(issuer),
    before,
  });
  const lost = Object.keys(before.services).filter(
    (id) => id !== scheme.services[0]!.id && !checked.holder.services[id],
  );
  const known = lost.length
    ? [scheme, ...(await issuer.register.cards.ofHolder(holderId)).map((card) => card.scheme)]
    : [];
  const dropped = lost.map((id) => ({
    name: known.flatMap(({ services }) => services).find((service) => service.id === id)?.name ?? id,
    isWithdrawn: !scheme.services.some((service) => service.id === id),
  }));
  return { checked, dropped };
}

/** What issuing would write, without touching the card or reserving a number. */
export async function preview(
  issuer: Issuer,
  scheme: Scheme,
  input: unknown,
  inHand?: SuitableCard,
  holderId?: string,
): Promise<Preview> {
  const {
    checked: { holder: checked, respellings },
    dropped,
  } = await checkForNewCard(issuer, scheme, input, holderId);
  const holder = numbered(
    scheme,
    checked,
    await issuer.register.cards.peekNumber(scheme.numbers, checked.cardNumber),
    today(issuer),
  );
  const { chip, uid } = inHand ?? blankImage('ev1-4k');
  const image = layOut(scheme, holder, { chip, uid, keyVersion: currentKeySet(issuer.keyring).version });
  return {
    ...(await issuer.register.holders.othersLike(scheme, checked, holderId)),
    schemeVersion: scheme.version,
    dropped,
    holder,
    respellings,
    image,
    budget: inHand && budget(inHand, image, scheme),
  };
}

/** Needs no card, keys or register. */
export function estimate(scheme: Scheme, input: unknown, chip: ChipId, withItso: boolean): Budget {
  const date = localDate(new Date());
  const { holder } = checkHolder(scheme, input, { today: date, pinOptional: true });
  const image = layOut(scheme, numbered(scheme, holder, scheme.numbers.first, date), {
    chip,
    uid: '',
    keyVersion: 1,
  });
  return budget(blankImage(chip, withItso), image, scheme);
}
