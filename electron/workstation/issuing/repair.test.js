import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkConformance } from '../../../shared/conformance/check';
import { describeRewrite } from '../../../shared/ipc/issuing/describe-rewrite';
import { TESS } from '../../../shared/testing/holders';
import { UID, withPurse } from '../../../shared/testing/people';
import { intercept } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { newApplication } from '../../simulator/state';
import { amend, blank, issuedCard, memoryIssuer } from '../../testing/bench';
import { windowOn } from '../../testing/live';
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
import { inspectCard } from '../inspect/inspect';
import { finishCard } from './issue';
import { lookAtRepair, repairCard } from './repair';

const [DIRECTORY, CCDA, LIBRARY, PARKING, STRANGER] = ['F40110', 'F40111', 'F40114', 'F4011C', 'F40120'];
const HOLDER = { ...TESS, pin: '4821', services: { library: { DF01: 'L0042' }, parking: { DF02: 'P-77' } } };

async function usedCard(chip = 'ev1-8k') {
  const { issuer, card } = await issuedCard(withPurse, HOLDER, blank(chip));
  await addPurse(card, LIBRARY, 2, 250);
  await credit(card, PARKING, 7, 40);
  await setItem(card, LIBRARY, 'DF01', 'L9999');
  await setItem(card, CCDA, 'DF70', 'theirs');
  await addService(card, '8001', STRANGER);
  const { db } = issuer.register;
  const [state, row] = [
    structuredClone(card.state),
    await db.selectFrom('cards').selectAll().executeTakeFirst(),
  ];
  const again = async () => {
    await db.updateTable('cards').set(row).execute();
    return new SimulatedCard(structuredClone(state));
  };
  return { issuer, card, again };
}

const look = (issuer, card, request) => lookAtRepair(issuer, tapSimulated(card), request);
const repair = (issuer, card, request, lift) => repairCard(issuer, tapSimulated(card, lift), request);

/** Every key, setting and byte. */
const contents = ({ state }) =>
  Object.fromEntries(
    structuredClone(state.applications).map(({ aid, keys, files }) => [
      aid,
      [keys, files.map(({ id, settings, data }) => ({ id, settings, data })).sort((a, b) => a.id - b.id)],
    ]),
  );

const patch = (aid, id, from, to) => (card) => {
  const file = fileOf(card, aid, id);
  expect(file.data).toMatch(from);
  file.data = file.data.replace(from, to);
};
const settings = (aid, id, changes) => (card) => Object.assign(fileOf(card, aid, id).settings, changes);
const dropFile = (aid, id) => (card) => {
  const application = applicationOf(card, aid);
  application.files = application.files.filter((file) => file.id !== id);
};
const drop = (aid) => (card) =>
  (card.state.applications = card.state.applications.filter((application) => application.aid !== aid));
const emptied = (aid) => (card) => {
  fileOf(card, aid, 0).data = '';
  if ('records' in fileOf(card, aid, 0).settings) fileOf(card, aid, 0).settings.records = 0;
};
const all =
  (...faults) =>
  (card) =>
    faults.forEach((fault) => fault(card));

describe('a card that others have used comes back byte for byte', () => {
  const used = usedCard();
  test.each([
    ['a wrapper too long', patch(CCDA, 1, /^E0../, 'E07A'), 'layout is broken'],
    ['a wrapper too short', patch(CCDA, 1, /^E0../, 'E007'), 'layout is broken'],
    ['no wrapper', patch(CCDA, 1, /^E0/, '00'), 'layout is broken'],
    ['an item too long', patch(CCDA, 1, 'DF3309', 'DF3348'), 'Surname cannot be read'],
    ['an item too short', patch(CCDA, 1, 'DF3309', 'DF3305'), 'Surname cannot be read'],
    ['a broken label before their value', patch(LIBRARY, 1, '5008', '5070'), 'The label cannot be read'],
    ['text that is not ASCII', patch(CCDA, 1, '0054657373', '00E9657373'), 'Forename is damaged'],
    ['an altered birth date', patch(CCDA, 1, '0219800229', '0219500228'), 'Date of birth has been altered'],
    ['zeros for padding', patch(LIBRARY, 1, /FFFF$/, '0000'), 'filled with FF'],
    ['a damaged item behind the PIN', patch(CCDA, 3, /^../, '7F'), 'Postcode is lost'],
    ['an item’s file gone', dropFile(CCDA, 2), 'missing'],
    ['an index gone', dropFile(LIBRARY, 0), 'missing'],
    ['an index emptied', emptied(CCDA), 'listed again'],
    ['an index that names the wrong file', patch(CCDA, 0, 'DF3201', 'DF3202'), 'wrong file'],
    ['an entry for nothing', patch(LIBRARY, 0, 'FFFFFF', 'DF4401'), 'cannot be put back'],
    ['spare entries of zeros', patch(DIRECTORY, 0, /F{10}$/, '0'.repeat(10)), 'spare entries'],
    ['a service listed twice', patch(DIRECTORY, 0, /F{10}/, `0001${CCDA}`), 'twice'],
    ['a listed service that never was', patch(DIRECTORY, 0, /F{10}/, '0099F40125'), 'matches nothing'],
    ['a file open to all', settings(CCDA, 1, { rights: 'EEF1' }), 'access rights'],
    ['rights that anyone can change', settings(CCDA, 1, { rights: 'EEEE' }), 'access rights'],
    ['a PIN item free to read', settings(CCDA, 3, { rights: 'E1F1' }), 'access rights'],
    ['an enciphered Free Access File', settings(LIBRARY, 1, { comms: 3 }), 'wrong kind'],
    [
      'an unsealed, altered expiry',
      all(settings(DIRECTORY, 2, { rights: 'EEEE' }), patch(DIRECTORY, 2, /^050220../, '05022099')),
      'altered',
    ],
    ['the number gone', dropFile(DIRECTORY, 1), 'missing'],
    ['damaged versions', patch(DIRECTORY, 3, /^05/, '00'), 'put back'],
  ])('from %s', async (_, fault, words) => {
    const { issuer, again } = await used;
    const card = await again();
    const sound = contents(card);
    fault(card);
    const broken = structuredClone(card.state);
    const plan = await look(issuer, card);
    expect([card.state, plan.rewrites.map(({ what }) => what).join()]).toEqual([
      broken,
      expect.stringContaining(words),
    ]);
    expect((await repair(issuer, card, { digest: plan.digest })).outcome).toBe('repaired');
    expect(contents(card)).toEqual(sound);
  });
});

test('a sound card is left alone, and what others wrote on it is listed', async () => {
  const { issuer, card } = await usedCard();
  const before = structuredClone(card.state);
  const { outcome, others, notes } = await repair(issuer, card);
  expect([outcome, card.state]).toEqual(['checked', before]);
  expect(others.map(({ what }) => what).join()).toMatch(/L9999.*250.*40.*theirs.*another provider/);
  expect(notes).toEqual(Array(2).fill(expect.stringMatching(/F40120.*another provider’s, so tell them/)));
});

test('a label that someone has changed stays, and is listed', async () => {
  const { issuer, card } = await usedCard();
  const file = fileOf(card, LIBRARY, 1);
  file.data = file.data.replace('4C696272617279', '58696272617279');
  expect((await repair(issuer, card)).others[0].what).toBe(
    'Its label is “Xibrary”, where we wrote “Library”',
  );
});

test('a service that has gone is put back, unless it was taken off the directory too', async () => {
  const { issuer, card } = await usedCard();
  all(drop(PARKING), drop(LIBRARY), patch(DIRECTORY, 0, `0002${LIBRARY}`, 'F'.repeat(10)))(card);
  expect((await look(issuer, card)).rewrites).toMatchObject([
    { service: 'Parking', what: expect.stringContaining('balance') },
  ]);
  await repair(issuer, card);
  expect([listedServices(card), itemsOf(card, PARKING), applicationOf(card, LIBRARY)]).toEqual([
    [CCDA, PARKING, STRANGER],
    { DF02: 'P-77' },
    undefined,
  ]);
});

test('bytes after the items stay where they are, unless the clerk has them erased', async () => {
  const { issuer, card } = await usedCard();
  const sound = contents(card);
  patch(LIBRARY, 1, /F{8}$/, 'C0FFEE01')(card);
  const withStray = contents(card);
  patch(LIBRARY, 1, /^E0../, 'E07A')(card);
  expect(await look(issuer, card)).toMatchObject({ hasStrayBytes: true });
  expect((await repair(issuer, card)).notes.join()).toContain('unless you choose to erase them');
  expect(contents(card)).toEqual(withStray);
  await repair(issuer, card, { clearsStrayBytes: true });
  expect(contents(card)).toEqual(sound);
});

test.each([
  ['keys', (card) => changeKeys(card, LIBRARY, 1, 0)],
  ['rights', settings(LIBRARY, 1, { rights: 'E0F0' })],
])(
  'a service whose provider has changed its %s is named and left, and the rest is mended',
  async (_, close) => {
    const { issuer, card } = await usedCard();
    await close(card);
    patch(LIBRARY, 1, /^E0../, 'E07A')(card);
    const wanted = contents(card);
    patch(CCDA, 1, /^E0../, 'E07A')(card);
    expect((await repair(issuer, card)).notes.join()).toMatch(
      /Library: Free Access File .* keys do not let it/,
    );
    expect(contents(card)).toEqual(wanted);
  },
);

test('what a repair cannot keep is shown first', async () => {
  const { issuer, card, again } = await usedCard();
  const theirs = 'LIBSYS:FINE=250';
  patch(LIBRARY, 1, /^.{30}/, Buffer.from(theirs).toString('hex').toUpperCase())(card);
  expect((await look(issuer, card)).rewrites.map(describeRewrite).join()).toContain(`As text: “${theirs}`);

  const longWrapper = await again();
  patch(LIBRARY, 1, /^E0../, 'E07F')(longWrapper);
  const { rewrites } = await look(issuer, longWrapper);
  expect([rewrites.length, rewrites[0].erases]).toEqual([1, undefined]);

  const purse = await again();
  dropFile(LIBRARY, 1)(purse);
  await addPurse(purse, LIBRARY, 1, 100);
  expect((await look(issuer, purse)).rewrites.map(describeRewrite).join()).toContain(
    'balance in it will be lost',
  );
});

test('a name that was changed after the register’s time, and moved to a file of its own, is named', async () => {
  const { issuer, card } = await issuedCard(withPurse, HOLDER, blank('ev1-8k'));
  const { db } = issuer.register;
  const row = await db.selectFrom('cards').selectAll().executeTakeFirst();
  await amend(issuer, card, { ...HOLDER, surname: 'Long'.padEnd(80, 'g') });
  await db.updateTable('cards').set(row).execute();
  const { rewrites, beyond } = await look(issuer, card);
  expect([rewrites, beyond]).toMatchObject([[], [{ what: expect.stringContaining('not what we wrote') }]]);
});

test('a number that is sealed wrongly cannot be mended', async () => {
  const { issuer, card } = await usedCard();
  patch(DIRECTORY, 1, /..$/, '77')(card);
  expect(await look(issuer, card)).toMatchObject({
    rewrites: [],
    beyond: [{ why: expect.stringContaining('replace the card') }],
  });
});

const withFactoryKeys = (card) => {
  for (const application of card.state.applications)
    application.keys = newApplication(application.aid, 0, application.keys.length, application.keyType).keys;
};

test.each([
  [
    'cancelled',
    ({ register, actor }, _, { id }) => register.cards.cancel(id, 'lost', actor()),
    'Cancelled card',
  ],
  [
    'suspended',
    ({ register, actor }, _, { id }) => register.cards.setSuspended(id, true, actor()),
    'Suspended card',
  ],
  ['erased', ({ register, actor }, _, { holderId }) => register.holders.erase(holderId, actor()), 'erased'],
  ['copied, UID and all', (_, card) => withFactoryKeys(card), 'is a copy'],
  ['without its directory', (_, card) => drop(DIRECTORY)(card), 'Replace the card'],
  [
    'not in the register',
    async (issuer) => Object.assign(issuer, await memoryIssuer()),
    'not in this register',
  ],
  ['blank', (_, card) => (card.state.applications = []), 'Not one of our cards'],
])('a card that is %s is refused', async (_, arrange, words) => {
  const { issuer, card } = await issuedCard(withPurse, HOLDER, blank('ev1-8k'));
  patch(CCDA, 1, /^E0../, 'E07A')(card);
  await arrange(issuer, card, await issuer.register.cards.byUid(UID));
  const before = structuredClone(card.state);
  for (const attempt of [look, repair])
    await expect(attempt(issuer, card)).rejects.toMatchObject({
      message: expect.stringContaining(words),
      cardState: 'unchanged',
    });
  expect(card.state).toEqual(before);
});

test('nor is a copy with the UID and factory keys amended', async () => {
  const { issuer, card } = await issuedCard(withPurse, HOLDER, blank('ev1-8k'));
  withFactoryKeys(card);
  await expect(amend(issuer, card, { ...HOLDER, surname: 'Newname' })).rejects.toThrow('may be a copy');
});

test('only the repair that was shown is made, and it is logged without personal data', async () => {
  const { issuer, card } = await usedCard();
  patch(LIBRARY, 1, /^E0../, 'E07A')(card);
  const { digest } = await look(issuer, card);
  await setItem(card, CCDA, 'DF33', 'Impostor');
  await expect(repair(issuer, card, { digest })).rejects.toMatchObject({
    code: 'conflict',
    cardState: 'unchanged',
  });
  expect((await look(issuer, card)).rewrites[0].values).toEqual({ onCard: 'Impostor', ours: 'Testcard' });
  await repair(issuer, card);
  expect(await issuer.register.audit.list({}, 2)).toMatchObject([
    { action: 'repaired' },
    {
      detail:
        'repair of Cardholder details (Free Access File, which had been altered) and Library (Free Access File)',
    },
  ]);
});

const WRECKED = all(
  settings(LIBRARY, 0, { rights: 'EEEE' }),
  settings(CCDA, 1, { rights: 'EEEE' }),
  patch(CCDA, 1, 'DF3309', 'DF3348'),
  dropFile(CCDA, 3),
  dropFile(DIRECTORY, 2),
  patch(DIRECTORY, 0, /F{10}/, '0099F40125'),
);

/** The reads between two writes leave a card as it was, so being lifted at one of them is nothing new. */
test('a repair lifted at any write is finished on the next tap', async () => {
  const { issuer, card: whole, again } = await usedCard('d40');
  const wrecked = async () => {
    const card = await again();
    WRECKED(card);
    return card;
  };
  const [watched, lifts] = [await wrecked(), []];
  let exchange = 0;
  const link = intercept(tapSimulated(watched), async (apdu, send) => {
    const [before, reply] = [JSON.stringify(watched.state), await send(apdu)];
    exchange++;
    if (JSON.stringify(watched.state) !== before)
      lifts.push({ exchange, when: lifts.length % 2 ? 'during' : 'after' });
    return reply;
  });
  await repairCard(issuer, link);
  expect(lifts.length).toBeGreaterThan(20);
  for (const lift of lifts) {
    const card = await wrecked();
    await expect(repair(issuer, card, {}, lift)).rejects.toMatchObject({ cardState: 'half-written' });
    await (lift.exchange % 2 ? repair(issuer, card) : finishCard(issuer, tapSimulated(card)));
    expect(contents(card), JSON.stringify(lift)).toEqual(contents(whole));
  }
}, 600_000);

test('what others write before a repair is finished stays', async () => {
  const { issuer, card, again } = await usedCard();
  const fault = all(patch(LIBRARY, 1, /^E0../, 'E07A'), patch(DIRECTORY, 0, /F{10}/, '0099F40125'));
  fault(card);
  let exchange = 0;
  const counted = tapSimulated(card);
  await repairCard(issuer, { ...counted, exchange: (apdu) => (exchange++, counted.exchange(apdu)) });
  const lifted = await again();
  fault(lifted);
  await expect(repair(issuer, lifted, {}, { exchange: exchange - 12, when: 'before' })).rejects.toMatchObject(
    { cardState: 'half-written' },
  );
  for (const used of [card, lifted]) {
    await setItem(used, LIBRARY, 'DF01', 'L7777');
    await setItem(used, LIBRARY, 'DF71', 'new');
    await credit(used, LIBRARY, 2, 5);
  }
  await repair(issuer, lifted);
  expect(contents(lifted)).toEqual(contents(card));
});

test('whatever is scribbled on our files, a repair leaves only the faults that it named', async () => {
  const { issuer, again } = await usedCard();
  const places = [
    [CCDA, 0],
    [CCDA, 1],
    [CCDA, 1],
    [CCDA, 3],
    [LIBRARY, 0],
    [LIBRARY, 1],
    [DIRECTORY, 0],
    [DIRECTORY, 3],
  ];
  const scribble = fc.tuple(
    fc.constantFrom(...places),
    fc.nat(70),
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
  );
  const { SEED = 3, RUNS = 10 } = process.env;
  await fc.assert(
    fc.asyncProperty(fc.array(scribble, { minLength: 1, maxLength: 3 }), async (scribbles) => {
      const card = await again();
      const theirs = () =>
        structuredClone([
          applicationOf(card, STRANGER),
          applicationOf(card, PARKING),
          fileOf(card, LIBRARY, 2),
        ]);
      const before = theirs();
      for (const [place, at, bytes] of scribbles) {
        const data = Buffer.from(fileOf(card, ...place).data, 'hex');
        Buffer.from(bytes).copy(data, at % data.length);
        fileOf(card, ...place).data = data.toString('hex').toUpperCase();
      }
      const { beyond } = await look(issuer, card);
      await repair(issuer, card);
      const { findings } = checkConformance(await inspectCard(tapSimulated(card)));
      for (const { message } of findings.filter(({ severity }) => severity !== 'note'))
        expect(beyond.map(({ what }) => what)).toContain(message);
      expect([theirs(), (await look(issuer, card)).rewrites]).toEqual([before, []]);
      expect((await verifyCard(issuer, tapSimulated(card))).verdict).toBe('genuine');
    }),
    { seed: Number(SEED), numRuns: Number(RUNS) },
  );
}, 600_000);

test('in practice, a card on a real reader is repaired only if it is a test card', async () => {
  const { ask, attempt, lay } = await windowOn();
  const chip = blank('ev1-8k');
  await ask('station.chooseReader', 'Desk reader');
  await lay(chip);
  const { card } = await ask('desk.issue', { scheme: 'starter', holder: HOLDER, testCard: true });
  patch(CCDA, 1, /^E0../, 'E07A')(chip);
  const request = { cardId: card.id, digest: (await ask('desk.lookAtRepair', { cardId: card.id })).digest };
  expect((await attempt('desk.repair', { ...request, testCard: false })).failure.code).toBe('test-card-only');
  expect((await ask('desk.repair', { ...request, testCard: true })).outcome).toBe('repaired');
});
