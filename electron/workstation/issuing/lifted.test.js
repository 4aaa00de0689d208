import { expect, test } from 'vitest';
import {
  example,
  FREDERICK,
  starter,
  TESS,
  TESS_WITH_EVERYTHING,
  variantOf,
  withAesParking,
  withPurse,
} from '../../../shared/testing/people';
import { tapSimulated } from '../../reader/simulator-link';
import { blank, issue, memoryIssuer } from '../../testing/bench';
import { finishCard } from './issue';

const unwritten = variantOf(example, (scheme) =>
  Object.assign(scheme, {
    reservedRecords: 'unwritten',
    files: [{ id: 10, size: 8, format: 'ascii', content: 'EXAMPLE' }],
  }),
);
const withParking = { ...TESS_WITH_EVERYTHING, services: { parking: { DF02: 'P-77' } } };

/** What a terminal goes by. It must not be whole while anything else on the card is not. */
function hasNumber({ applications }, whole) {
  const numberIn = (found) => found.find(({ aid }) => aid === 'F40110')?.files[1]?.data;
  return numberIn(applications) === numberIn(whole.applications);
}
const contents = ({ applications }) =>
  applications.map(({ keys, files }) => [keys, files.map(({ data }) => data)]);

async function undisturbed(chip, scheme, holder) {
  const card = blank(chip);
  const { exchanges } = await issue(await memoryIssuer(), card, scheme, holder);
  return { whole: card.state, exchanges };
}

test.each([
  ['d40', 'the example', example, FREDERICK],
  ['ev1-4k', 'the example', example, FREDERICK],
  ['d40', 'a PIN and a service with its own key and purse', withPurse, withParking],
  ['ev1-4k', 'a PIN and an AES service', withAesParking, withParking],
  ['d40', 'unwritten reserved records and a file of the scheme’s', unwritten, TESS],
])('a %s with %s, lifted at any exchange, is finished on the next tap', async (chip, _, scheme, holder) => {
  const { whole, exchanges } = await undisturbed(chip, scheme, holder);
  for (let exchange = 1; exchange <= exchanges; exchange++) {
    for (const when of ['before', 'during', 'after']) {
      const [issuer, card, where] = [await memoryIssuer(), blank(chip), `${when} exchange ${exchange}`];
      const failure = await issue(issuer, card, scheme, holder, { exchange, when }).catch((error) => error);
      expect(failure.code, where).toBe('card-lost');
      if (failure.cardState === 'unchanged') expect(card.state, where).toEqual(blank(chip).state);
      if (hasNumber(card.state, whole)) expect(contents(card.state), where).toEqual(contents(whole));

      // The window finishes from the register alone; the command line is given the cardholder again.
      if (failure.cardState === 'half-written' && when === 'after')
        await finishCard(issuer, tapSimulated(card));
      else await issue(issuer, card, scheme, holder);
      // The state includes the memory used, so equal means none was wasted.
      expect(card.state, where).toEqual(whole);
      expect(await issuer.register.cards.latest('issued', 9), where).toHaveLength(1);
      await issuer.register.close();
    }
  }
});

test('a card removed again and again while being finished still gets there', async () => {
  const { whole } = await undisturbed('ev1-4k', starter, TESS_WITH_EVERYTHING);
  const [issuer, card] = [await memoryIssuer(), blank()];
  let taps = 1;
  while (
    (
      await issue(issuer, card, starter, TESS_WITH_EVERYTHING, { exchange: 3 * taps, when: 'during' }).catch(
        (error) => error,
      )
    ).code === 'card-lost'
  )
    taps++;
  expect(taps).toBeGreaterThan(30);
  expect(card.state).toEqual(whole);
});
