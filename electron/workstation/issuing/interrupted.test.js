// Between a change being cut short and its being finished, the card goes on being used.
import { describe, expect, test } from 'vitest';
import { TESS } from '../../../shared/testing/holders';
import { UID, withPurse } from '../../../shared/testing/people';
import { cardLost, intercept } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { amend, blank, issuedCard } from '../../testing/bench';
import {
  addPurse,
  addService,
  applicationOf,
  changeKeys,
  credit,
  fileOf,
  itemsOf,
  listedServices,
  setItem,
} from '../../testing/terminal';
import { verifyCard } from '../checking/verify';
import { amendCard, lookAtCard } from './amend';
import { finishCard } from './issue';

const [CCDA, LIBRARY, LEISURE, PARKING] = ['F40111', 'F40114', 'F4011A', 'F4011C'];
const [library, parking] = [{ DF01: 'L0042' }, { DF02: 'P-77' }];
const having = (services) => ({ ...TESS, pin: '4821', services });
const HOLDER = having({ library, parking });
const [NO_PARKING, WITH_LEISURE] = [having({ library }), having({ library, parking, leisure: {} })];
const borrower = (DF01) => having({ library: { DF01 }, parking });

/** Removed just after the change is recorded, or `later` exchanges on. */
async function cutShort(input, { arrange, agreed, later = 0 } = {}) {
  const { issuer, card } = await issuedCard(withPurse, HOLDER, blank('ev1-8k'));
  await arrange?.(card);
  const record = () => issuer.register.cards.byUid(UID);
  const change = (to, keys, link = tapSimulated(card)) =>
    amendCard(issuer, link, { input: to, agreed: keys });
  const link = intercept(tapSimulated(card), async (apdu, send) =>
    (await record()).status === 'amending' && later-- <= 0 ? Promise.reject(cardLost()) : send(apdu),
  );
  await expect(change(input, agreed, link)).rejects.toMatchObject({ cardState: 'half-written' });
  return { issuer, card, record, change, finish: () => finishCard(issuer, tapSimulated(card)) };
}

async function expectAsked(card, attempt, field, words) {
  const before = structuredClone(card.state);
  await expect(attempt()).rejects.toMatchObject({
    code: 'others-data',
    problems: [{ field, message: expect.stringContaining(words) }],
  });
  expect(card.state).toEqual(before);
}

describe('a service that was being removed', () => {
  test.each([
    ['a balance of 2000', (card) => credit(card, PARKING, 7, 2000)],
    ['(file 05)', (card) => addPurse(card, PARKING, 5, 1)],
  ])('is asked about once it holds %s', async (words, use) => {
    const { issuer, card, record, change, finish } = await cutShort(NO_PARKING);
    await use(card);
    await expectAsked(card, finish, 'services.parking', words);
    await expectAsked(card, () => change(NO_PARKING), 'services.parking', words);
    const { clashes } = await lookAtCard(issuer, tapSimulated(card), (await record()).id, NO_PARKING);
    expect(clashes).toMatchObject([{ key: 'services.parking' }]);
    await change(NO_PARKING, ['services.parking']);
    expect([listedServices(card), applicationOf(card, PARKING)]).toEqual([[CCDA, LIBRARY], undefined]);
    const [{ detail }] = await issuer.register.audit.list({ action: 'amendment-begun' }, 1);
    expect([detail.includes('Parking'), detail.includes(words)]).toEqual([true, true]);
  });

  const agreedTo = { arrange: (card) => credit(card, PARKING, 7, 5), agreed: ['services.parking'] };

  test('is not asked about twice, unless its balance has changed', async () => {
    const same = await cutShort(NO_PARKING, agreedTo);
    await same.finish();
    expect(applicationOf(same.card, PARKING)).toBeUndefined();
    const { card, finish } = await cutShort(NO_PARKING, agreedTo);
    await credit(card, PARKING, 7, 10);
    await expectAsked(card, finish, 'services.parking', 'a balance of 15');
  });

  test('stays whole if the next change keeps it', async () => {
    const { card, record, change } = await cutShort(NO_PARKING, agreedTo);
    const before = structuredClone(card.state);
    await change(HOLDER);
    expect(card.state).toEqual(before);
    expect(await record()).toMatchObject({
      status: 'issued',
      lostBytes: 0,
      holder: { services: { parking } },
    });
    await change(having({ library, parking: { DF02: 'P-1' } }));
    expect([itemsOf(card, PARKING).DF02, fileOf(card, PARKING, 7).data]).toEqual(['P-1', '05000000']);
  });
});

describe('an item that was being changed', () => {
  test.each([
    ['L7', ['services.library.DF01']],
    ['L9999', []],
  ])('is asked about once a terminal has written it, and can become %s', async (value, agreed) => {
    const { issuer, card, record, change, finish } = await cutShort(borrower('L7'));
    await setItem(card, LIBRARY, 'DF01', 'L9999');
    await expectAsked(card, finish, 'services.library.DF01', 'L9999');
    await expectAsked(card, () => change(borrower('L7')), 'services.library.DF01', 'L9999');
    await change(borrower(value), agreed);
    const { holder, holderId } = await record();
    const { details } = await issuer.register.holders.person(holderId);
    expect([itemsOf(card, LIBRARY), holder.services.library, details.services.library]).toEqual(
      Array(3).fill({ DF01: value }),
    );
    expect((await change(borrower(value))).others).toEqual([]);
  });

  test('is not recorded as written if its service has been closed to us', async () => {
    const { card, record, change } = await cutShort({ ...borrower('L7'), surname: 'Newname' });
    await changeKeys(card, LIBRARY, 1, 0);
    const { notes } = await change({ ...borrower('L7'), surname: 'Newname' });
    expect(notes).toEqual([expect.stringContaining('Library')]);
    expect([itemsOf(card, LIBRARY).DF01, itemsOf(card, CCDA).DF33]).toEqual(['L0042', 'Newname']);
    expect(await record()).toMatchObject({
      status: 'issued',
      holder: { surname: 'Newname', services: { library } },
    });
  });
});

describe('a service that was being added', () => {
  test.each([
    ['its AID', '0099', LEISURE, 0],
    ['its USID', '0004', 'F40121', 0],
    ['its USID, once it is begun', '0004', 'F40121', 8],
  ])('is given up if another provider takes %s', async (_, usid, aid, later) => {
    for (const how of ['finish', 'amend']) {
      const { issuer, card, record, change, finish } = await cutShort(WITH_LEISURE, { later });
      await addService(card, usid, aid);
      const theirs = structuredClone(applicationOf(card, aid));
      if (how === 'finish')
        expect((await finish()).notes).toEqual([expect.stringContaining('Leisure cannot be added')]);
      await change({ ...HOLDER, surname: 'Newname' });
      expect([listedServices(card), applicationOf(card, aid)]).toEqual([
        [CCDA, LIBRARY, PARKING, aid],
        theirs,
      ]);
      expect(card.state.applications).toHaveLength(5);
      expect((await record()).holder.services).toEqual(HOLDER.services);
      expect(await verifyCard(issuer, tapSimulated(card))).toMatchObject({
        verdict: 'genuine',
        services: ['Library', 'Parking', `Another provider’s service (${aid})`],
      });
    }
  });
});

test('a card whose list of services is half rewritten is not called valid, and can be changed back', async () => {
  const { issuer, card } = await issuedCard(withPurse, HOLDER, blank('ev1-8k'));
  const { db } = issuer.register;
  const [issued, row] = [
    structuredClone(card.state),
    await db.selectFrom('cards').selectAll().executeTakeFirst(),
  ];
  const { exchanges } = await amend(issuer, card, NO_PARKING);
  const verdicts = new Set();
  for (let exchange = exchanges; exchange > exchanges - 30; exchange -= 2) {
    await db.updateTable('cards').set(row).execute();
    const lifted = new SimulatedCard(structuredClone(issued));
    await amend(issuer, lifted, NO_PARKING, { exchange, when: 'after' }).catch(() => {});
    const { verdict, services } = await verifyCard(issuer, tapSimulated(lifted));
    verdicts.add(verdict);
    expect(verdict).toBe(services.includes('Library') ? 'genuine' : 'unproved');
    await amend(issuer, lifted, HOLDER);
    expect(listedServices(lifted)).toEqual([CCDA, LIBRARY, PARKING]);
  }
  expect(verdicts.size).toBe(2);
});

test('a name that is no item or service cannot be overwritten', async () => {
  const { issuer, card } = await issuedCard(withPurse, HOLDER, blank('ev1-8k'));
  await expect(
    amendCard(issuer, tapSimulated(card), { input: HOLDER, agreed: ['nonsense'] }),
  ).rejects.toMatchObject({
    code: 'bad-input',
    cardState: 'unchanged',
  });
});
