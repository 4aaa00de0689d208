import { expect, test } from 'vitest';
import { asciiBytes } from '../../../shared/bytes';
import { TESS } from '../../../shared/testing/holders';
import { starter, TODAY, UID, withAesParking } from '../../../shared/testing/people';
import { PRACTICE_KEYRING } from '../../keys/keyring';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { amend, blank, issue, issuedCard, memoryIssuer } from '../../testing/bench';
import { addPurse, applicationOf, changeKeys, itemsOf } from '../../testing/terminal';
import { verifyCard } from '../checking/verify';
import { inspectWithPin } from '../inspect/inspect';
import { amendCard } from './amend';
import { finishCard } from './issue';
import { rekeyCard } from './rekey';

const [FIRST] = PRACTICE_KEYRING.sets;
const setOf = (version) => {
  const master = (role) => asciiBytes(`${role} master no. ${2 * version}`.padEnd(16, '!').slice(-16));
  const masters = Object.fromEntries(
    ['card', 'application', 'write', 'pin'].map((role) => [role, master(role.slice(0, 2))]),
  );
  // The check key and services' keys stay as they were, so only the version of a card's key changes.
  return { ...FIRST, ...masters, version };
};
const withKeys = (issuer, ...sets) => ({ ...issuer, keyring: { ...issuer.keyring, sets } });
const HOLDER = { ...TESS, pin: '4821', services: { parking: { DF02: 'P-77' } } };
const rekey = (issuer, card, request, lift) => rekeyCard(issuer, tapSimulated(card, lift), request);

async function olderCard(scheme = withAesParking, chip = 'ev1-4k') {
  const { issuer, card } = await issuedCard(scheme, HOLDER, blank(chip));
  return { issuer: withKeys(issuer, setOf(2), FIRST), card };
}

test.each([
  ['ev1-4k', withAesParking],
  ['d40', starter],
])(
  'a %s, lifted at any exchange, ends up as if it had been issued under the new keys',
  async (chip, scheme) => {
    const { issuer, card } = await olderCard(scheme, chip);
    const fresh = blank(chip);
    await issue(withKeys(await memoryIssuer(), setOf(2)), fresh, scheme, HOLDER);
    const { db } = issuer.register;
    const [issued, row] = [
      structuredClone(card.state),
      await db.selectFrom('cards').selectAll().executeTakeFirst(),
    ];
    const { exchanges, outcome } = await rekey(issuer, card, { pin: '4821' });
    expect([outcome, card.state]).toEqual(['rekeyed', fresh.state]);

    for (let exchange = 1; exchange <= exchanges; exchange++) {
      await db.updateTable('cards').set(row).execute();
      const lifted = new SimulatedCard(structuredClone(issued));
      const { code, cardState } = await rekey(
        issuer,
        lifted,
        { pin: '4821' },
        { exchange, when: 'after' },
      ).catch((error) => error);
      expect([code, (await verifyCard(issuer, tapSimulated(lifted))).verdict], `${exchange}`).toEqual([
        'card-lost',
        'genuine',
      ]);
      if (cardState === 'half-written' && exchange % 2) await finishCard(issuer, tapSimulated(lifted));
      else await rekey(issuer, lifted, { pin: '4821' });
      expect(lifted.state, `${exchange}`).toEqual(fresh.state);
    }
  },
);

test('without the PIN, its key stays behind, is counted, and moves later', async () => {
  const { issuer, card } = await olderCard();
  const counts = () => issuer.register.cards.countByKeyVersion(TODAY);
  expect(await counts()).toEqual({ cards: { 1: 1 }, pinsOnly: {}, unfinished: 0 });
  await expect(rekey(issuer, card, { pin: '1111' })).rejects.toMatchObject({
    message: 'That is not this card’s PIN.',
    cardState: 'unchanged',
  });
  await rekey(issuer, card);
  expect(await counts()).toEqual({ cards: { 2: 1 }, pinsOnly: { 1: 1 }, unfinished: 0 });
  expect((await rekey(issuer, card)).outcome).toBe('checked');
  await amend(issuer, card, { ...HOLDER, houseNumber: '99' });
  expect(JSON.stringify(await inspectWithPin(tapSimulated(card), issuer.keyring, '4821'))).toContain(
    '03003939',
  );

  await amend(issuer, card, { ...HOLDER, pin: '9753' });
  expect([await counts(), applicationOf(card, 'F40111').keys.map(({ version }) => version)]).toEqual([
    { cards: { 2: 1 }, pinsOnly: {}, unfinished: 0 },
    [2, 2, 2],
  ]);
  expect((await issuer.register.audit.list({ action: 'rekeyed' }, 9)).length).toBe(1);
});

test('a provider’s own keys and data are left, and what is still ours can still be changed', async () => {
  const { issuer, card } = await olderCard();
  await addPurse(card, 'F4011C', 7, 30);
  await changeKeys(card, 'F4011C', 0);
  const parking = structuredClone(applicationOf(card, 'F4011C'));
  expect((await rekey(issuer, card)).notes).toEqual([expect.stringContaining('Parking')]);
  expect(applicationOf(card, 'F4011C')).toEqual(parking);
  await amend(issuer, card, { ...HOLDER, services: { parking: { DF02: 'P-1' } } });
  expect(itemsOf(card, 'F4011C').DF02).toBe('P-1');
});

test.each([0, 1])(
  'a service whose key %i is its provider’s is skipped whole, and counted apart',
  async (keyNo) => {
    const { issuer, card } = await olderCard();
    const counts = () => issuer.register.cards.countByKeyVersion(TODAY);
    await changeKeys(card, 'F4011C', keyNo);
    const parking = structuredClone(applicationOf(card, 'F4011C'));
    await rekey(issuer, card, { pin: '4821' }, { exchange: 70, when: 'after' }).catch(() => {});
    await rekey(issuer, card, { pin: '4821' });
    await amend(issuer, card, { ...HOLDER, surname: 'Newname' });
    expect(applicationOf(card, 'F4011C')).toEqual(parking);
    expect(await counts()).toEqual({ cards: { 2: 1 }, pinsOnly: {}, servicesOnly: { 1: 1 }, unfinished: 0 });
    await amendCard(issuer, tapSimulated(card), {
      input: { ...HOLDER, services: {} },
      agreed: ['services.parking'],
    });
    expect(await counts()).toEqual({ cards: { 2: 1 }, pinsOnly: {}, unfinished: 0 });
  },
);

test('a copy from before the new keys is a copy, and nothing is done to it', async () => {
  const { issuer, card } = await olderCard();
  const copy = new SimulatedCard(structuredClone(card.state));
  await rekey(issuer, card);
  const [before, record] = [structuredClone(copy.state), await issuer.register.cards.byUid(UID)];
  expect((await verifyCard(issuer, tapSimulated(copy))).verdict).toBe('copy');
  await expect(rekey(issuer, copy)).rejects.toThrow('since been replaced');
  for (const change of [
    {},
    { surname: 'Newname' },
    { pin: '9753' },
    { services: {} },
    { services: { parking: { DF02: 'P-1' } } },
  ])
    await expect(amend(issuer, copy, { ...HOLDER, ...change })).rejects.toThrow('since been replaced');
  expect([copy.state, await issuer.register.cards.byUid(UID)]).toEqual([before, record]);
  expect((await amend(issuer, card, { ...HOLDER, surname: 'Newname' })).exchanges).toBeLessThanOrEqual(26);
});

test('a desk that lacks the card’s newer keys says so, whether or not its register has the card', async () => {
  const { issuer, card } = await olderCard(starter);
  const { db } = issuer.register;
  const row = await db.selectFrom('cards').selectAll().executeTakeFirst();
  await rekey(issuer, card);
  await db.updateTable('cards').set(row).execute();
  const elsewhere = { ...(await memoryIssuer()), practice: false };
  await elsewhere.register.schemes.publish({ ...starter, id: 'own' }, elsewhere.actor());
  for (const older of [withKeys(issuer, FIRST), elsewhere]) {
    expect(await verifyCard(older, tapSimulated(card))).toMatchObject({
      verdict: 'unproved',
      advice: expect.stringMatching(/version 2.*Import/),
    });
    await expect(amend(older, card, { ...HOLDER, surname: 'Newname' })).rejects.toThrow('version 2');
    await expect(rekey(older, card)).rejects.toThrow('version 2');
  }
});

test('a register restored from before a rekey catches up', async () => {
  const { issuer, card } = await olderCard();
  const { db } = issuer.register;
  const row = await db.selectFrom('cards').selectAll().executeTakeFirst();
  await rekey(issuer, card);
  await db.updateTable('cards').set(row).execute();
  await amend(issuer, card, { ...HOLDER, surname: 'Newname' });
  await rekey(withKeys(issuer, setOf(3), setOf(2), FIRST), card);
  expect(card.state.cardLevel.keys[0].version).toBe(3);
});

test('a cancelled card, or one whose old keys are missing, is refused', async () => {
  const { issuer, card } = await olderCard();
  await expect(rekey(withKeys(issuer, setOf(2)), card)).rejects.toThrow('version 1');
  await issuer.register.cards.cancel((await issuer.register.cards.byUid(UID)).id, 'lost', issuer.actor());
  await expect(rekey(issuer, card)).rejects.toThrow('is cancelled');
  expect(await issuer.register.audit.list({ action: 'failed' }, 1)).toMatchObject([
    { detail: 'card-cancelled' },
  ]);
});

test('after a restore from before a rekey, a PIN is reset once the keys have been updated with it', async () => {
  const { issuer, card } = await olderCard();
  const { db } = issuer.register;
  const row = await db.selectFrom('cards').selectAll().executeTakeFirst();
  await rekey(issuer, card, { pin: '4821' });
  await db.updateTable('cards').set(row).execute();
  const resetPin = () => amend(issuer, card, { ...HOLDER, pin: '7305' });
  await expect(resetPin()).rejects.toThrow('update the card’s keys with it');
  await rekey(issuer, card, { pin: '4821' });
  expect((await resetPin()).outcome).toBe('amended');
});
