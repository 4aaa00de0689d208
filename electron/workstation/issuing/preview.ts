import type { ChipId } from '../../../shared/card/chips';
import { blankImage, budget, type Budget } from '../../../shared/citizen/budget';
import { layOut } from '../../../shared/citizen/layout';
import { addMonths, localDate, type IsoDate } from '../../../shared/dates';
import type { Cardholder, NumberedHolder } from '../../../shared/holder/cardholder';
import { checkHolder } from '../../../shared/holder/check';
import type { Preview } from '../../../shared/ipc/issuing/types';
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

/** What issuing would write, without touching the card or reserving a number. */
export async function preview(
  issuer: Issuer,
  scheme: Scheme,
  input: unknown,
  inHand?: SuitableCard,
): Promise<Preview> {
  const { holder: checked, respellings } = checkHolder(scheme, input, { today: today(issuer) });
  const holder = numbered(
    scheme,
    checked,
    await issuer.register.cards.peekNumber(scheme.numbers, checked.cardNumber),
    today(issuer),
  );
  const { chip, uid } = inHand ?? blankImage('ev1-4k');
  const image = layOut(scheme, holder, { chip, uid, keyVersion: currentKeySet(issuer.keyring).version });
  return {
    duplicates: await issuer.register.holders.likelyDuplicates(checked),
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
