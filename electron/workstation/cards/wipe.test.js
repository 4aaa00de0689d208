import { describe, expect, test } from 'vitest';
import { FREDERICK } from '../../../shared/testing/holders';
import { example, UID } from '../../../shared/testing/people';
import { tapSimulated } from '../../reader/simulator-link';
import { addItso } from '../../simulator/itso';
import { latestOnHotlist } from '../../register/hotlist';
import { blank, issuedCard } from '../../testing/bench';
import { wipeCard } from './wipe';

describe('wiping', () => {
  const wipe = async (issuer, card, lift) =>
    wipeCard(issuer, tapSimulated(card, lift), (await issuer.register.cards.byUid(UID)).id);

  test('takes a card back to the factory’s state, wherever it is removed, and hotlists its number', async () => {
    for (let exchange = 1, done = false; !done; exchange++) {
      const { issuer, card } = await issuedCard(example, FREDERICK);
      done = await wipe(issuer, card, { exchange, when: 'after' }).then(
        () => true,
        () => wipe(issuer, card).then(() => false),
      );
      expect(card.state).toEqual(blank().state);
      expect(await latestOnHotlist(issuer.register.db)).toMatchObject([
        { cardNumber: FREDERICK.cardNumber, uid: undefined, reason: 'returned' },
      ]);
    }
  });

  test('never touches a card that carries ITSO', async () => {
    const card = blank();
    addItso(card.state);
    const { issuer } = await issuedCard(example, FREDERICK, card);
    const before = structuredClone(card.state);
    await expect(wipe(issuer, card)).rejects.toThrow('ITSO travel pass');
    expect([card.state, await latestOnHotlist(issuer.register.db)]).toEqual([before, []]);
  });
});
