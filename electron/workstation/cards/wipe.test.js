import { describe, expect, test } from 'vitest';
import { FREDERICK } from '../../../shared/testing/holders';
import { example, UID } from '../../../shared/testing/people';
import { tapSimulated } from '../../reader/simulator-link';
import { addItso } from '../../simulator/itso';
import { blank, issuedCard } from '../../testing/bench';
import { wipeCard } from './wipe';

describe('wiping', () => {
  const wipe = async (desk, card, lift) =>
    wipeCard(desk, tapSimulated(card, lift), (await desk.register.cards.byUid(UID)).id);

  test('takes a card back to the factory’s state, wherever it is lifted, and hotlists its number', async () => {
    for (let exchange = 1, done = false; !done; exchange++) {
      const { desk, card } = await issuedCard(example, FREDERICK);
      done = await wipe(desk, card, { exchange, when: 'after' }).then(
        () => true,
        () => wipe(desk, card).then(() => false),
      );
      expect(card.state).toEqual(blank().state);
      expect(await desk.register.cards.hotlist()).toMatchObject([
        { cardNumber: FREDERICK.cardNumber, uid: undefined, reason: 'returned' },
      ]);
    }
  });

  test('never touches a card that carries ITSO', async () => {
    const card = blank();
    addItso(card.state);
    const { desk } = await issuedCard(example, FREDERICK, card);
    const before = structuredClone(card.state);
    await expect(wipe(desk, card)).rejects.toThrow('ITSO travel pass');
    expect([card.state, await desk.register.cards.hotlist()]).toEqual([before, []]);
  });
});
