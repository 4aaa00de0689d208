import { fieldFailure } from '../../../shared/errors';
import type { NumberQuestion } from '../../../shared/ipc/data/types';
import { inRange } from '../../../shared/scheme/numbers';
import { inGroupsOfFour } from '../../../shared/words';
import { counterOf, lastNumbers } from '../../register/numbers';
import type { Register } from '../../register/register';

const LONGEST_LEAP = 1_000_000n;

/** One for each range that cards are being numbered from. */
export async function numberQuestions({ db, schemes }: Register): Promise<NumberQuestion[]> {
  const known = await lastNumbers(db);
  const questions = (await schemes.inUse()).map(({ name, numbers: { first, last } }) => ({
    scheme: name,
    first,
    last,
    known: known[counterOf({ first, last })],
  }));
  return questions.filter(
    (one, at) => at === questions.findIndex((other) => counterOf(other) === counterOf(one)),
  );
}

/** Each number belongs to the range that it falls in. "none" says that no card has been issued since. */
export function lastNumbersFrom(questions: NumberQuestion[], typed: string[]): Record<string, string> {
  const given = typed.map((text) => text.replace(/[\s-]/g, '').toLowerCase()).filter(Boolean);
  const isIn = (question: NumberQuestion, number: string): boolean =>
    /^\d+$/.test(number) && inRange({ ...question, luhn: false }, number);
  const refuse = (message: string): Error => fieldFailure('lastNumbers', message);
  const stray = given.find(
    (number) => number !== 'none' && !questions.some((question) => isIn(question, number)),
  );
  if (stray && questions.length) throw refuse(`${stray} is not a card number of any scheme in this backup`);
  return Object.fromEntries(
    questions.flatMap((question) => {
      const { scheme, known } = question;
      const number = given
        .filter((one) => isIn(question, one))
        .sort()
        .at(-1);
      if (!number && !given.includes('none'))
        throw refuse(`Give the last card number that was issued under ${scheme}, so that none is used twice`);
      if (number && known && number < known)
        throw refuse(`Cards of ${scheme} had reached ${inGroupsOfFour(known)} at least`);
      if (number && BigInt(number) - BigInt(known ?? question.first) > LONGEST_LEAP)
        throw refuse(
          `${inGroupsOfFour(number)} is over a million cards after ${inGroupsOfFour(known ?? question.first)}. Check it: numbers that are skipped never come back`,
        );
      return number ? [[counterOf(question), number]] : [];
    }),
  );
}
