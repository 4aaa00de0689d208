// Other providers write to the card. What they wrote stays.
import { describe, expect, test } from 'vitest';
import { reportOn } from '../../../shared/inspect/report';
import { FREDERICK, TESS } from '../../../shared/testing/holders';
import {
  example,
  starter,
  TESS_WITH_EVERYTHING,
  TODAY,
  UID,
  variantOf,
  withPurse,
} from '../../../shared/testing/people';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { amend, blank, issue, issuedCard } from '../../testing/bench';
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
import { inspectAtDesk } from '../inspect/inspect';
import { amendCard, lookAtCard } from './amend';
import { finishCard } from './issue';
import { estimate } from './preview';

const [CCDA, LIBRARY, LEISURE, PARKING, STRANGER] = ['F40111', 'F40114', 'F4011A', 'F4011C', 'F40120'];
const services = { library: { DF01: 'L0042' }, parking: { DF02: 'P-77' } };
const HOLDER = { ...TESS, pin: '4821', services };
const withServices = (more) => ({ ...HOLDER, services: { ...services, ...more } });
const amendAgreeing = (issuer, card, input, ...agreed) =>
  amendCard(issuer, tapSimulated(card), { input, agreed });
const copyOf = (card, ...aids) => structuredClone(aids.map((aid) => applicationOf(card, aid)));

async function usedCard(chip = 'ev1-8k') {
  const { issuer, card } = await issuedCard(starter, HOLDER, blank(chip));
  await addPurse(card, LIBRARY, 2, 250);
  await setItem(card, LIBRARY, 'DF01', 'L9999');
  await setItem(card, CCDA, 'DF70', 'theirs');
  await changeKeys(card, PARKING, 1, 0);
  await addService(card, '8001', STRANGER);
  return { issuer, card };
}

test.each([
  ['example', example, FREDERICK],
  ['starter', starter, TESS_WITH_EVERYTHING],
])('a surname takes at most 26 exchanges on %s', async (_, scheme, holder) => {
  const { issuer, card } = await issuedCard(scheme, holder);
  expect((await amend(issuer, card, { ...holder, surname: 'Newname' })).exchanges).toBeLessThanOrEqual(26);
});

describe.each(['d40', 'ev1-8k'])('on a %s that others have used', (chip) => {
  test.each([
    ['a surname', { ...HOLDER, surname: 'Newname' }],
    ['a surname that outgrows its file', { ...HOLDER, surname: 'S'.repeat(80) }],
    ['a PIN', { ...HOLDER, pin: '9753' }],
    ['a new service', withServices({ leisure: {} })],
    ['nothing', HOLDER],
  ])('changing %s leaves all of theirs', async (_, input) => {
    const { issuer, card } = await usedCard(chip);
    const theirs = copyOf(card, LIBRARY, PARKING, STRANGER);
    await amend(issuer, card, input);
    expect(copyOf(card, LIBRARY, PARKING, STRANGER)).toEqual(theirs);
    expect(itemsOf(card, CCDA)).toMatchObject({ DF33: input.surname, DF70: 'theirs' });
    expect(listedServices(card)).toEqual([
      CCDA,
      LIBRARY,
      PARKING,
      STRANGER,
      ...(input.services.leisure ? [LEISURE] : []),
    ]);
  });
});

test('issuing it again only says what others have written', async () => {
  const { issuer, card } = await usedCard();
  const before = structuredClone(card.state);
  const { outcome, others } = await issue(issuer, card, starter, HOLDER);
  expect([outcome, card.state]).toEqual(['checked', before]);
  expect(others.map(({ service, what }) => `${service}: ${what}`)).toEqual([
    'Cardholder details: Item DF70: “theirs”',
    'Library: Borrower number is “L9999”, where we wrote “L0042”',
    'Library: A value file (file 02), with a balance of 250',
    'Parking: Its keys have been changed',
    'Service F40120: Put there by another provider',
  ]);
});

test('an item that both sides changed is asked about, unless they agree', async () => {
  const { issuer, card } = await usedCard();
  const [before, input] = [structuredClone(card.state), withServices({ library: { DF01: 'L5555' } })];
  await expect(amend(issuer, card, input)).rejects.toMatchObject({
    code: 'others-data',
    cardState: 'unchanged',
    problems: [{ field: 'services.library.DF01', message: expect.stringMatching(/L9999.*L5555/) }],
  });
  const { id } = await issuer.register.cards.byUid(UID);
  expect((await lookAtCard(issuer, tapSimulated(card), id, input)).clashes).toMatchObject([
    { keepAs: 'L9999' },
  ]);

  const kept = await amend(issuer, card, withServices({ library: { DF01: 'L9999' } }));
  expect([kept.card.holder.services.library, card.state]).toEqual([{ DF01: 'L9999' }, before]);
  await setItem(card, LIBRARY, 'DF01', 'L8888');
  await amendAgreeing(issuer, card, input, 'services.library.DF01');
  expect([itemsOf(card, LIBRARY).DF01, fileOf(card, LIBRARY, 2).data]).toEqual(['L5555', 'FA000000']);
});

test('what we wrote can be put back on request', async () => {
  const { issuer, card } = await issuedCard(example, FREDERICK);
  const before = structuredClone(card.state);
  await setItem(card, CCDA, 'DF33', 'Forged');
  expect((await amendAgreeing(issuer, card, FREDERICK, 'surname')).outcome).toBe('amended');
  expect(card.state).toEqual(before);
});

test('a service that holds others’ data is removed only on request', async () => {
  const { issuer, card } = await usedCard();
  const input = { ...HOLDER, services: {} };
  await expect(amendAgreeing(issuer, card, input, 'services.parking')).rejects.toMatchObject({
    cardState: 'unchanged',
    problems: [{ field: 'services.library', message: expect.stringContaining('a balance of 250') }],
  });
  await amendAgreeing(issuer, card, input, 'services.parking', 'services.library');
  expect(listedServices(card)).toEqual([CCDA, STRANGER]);
});

test.each([
  [
    'a change behind a provider’s own keys',
    withServices({ parking: { DF02: 'P-1' } }),
    'Parking cannot be changed',
  ],
  [
    'a service whose AID is taken',
    withServices({ leisure: {} }),
    'already put a service',
    (card) => addService(card, '8002', LEISURE),
  ],
  [
    'a service whose USID is taken',
    withServices({ leisure: {} }),
    'already put a service',
    (card) => addService(card, '0004', 'F40121'),
  ],
  [
    'a card with the same UID and other keys',
    { ...HOLDER, surname: 'Newname' },
    'not the ones',
    (card) => changeKeys(card, CCDA, 1),
  ],
])('%s is refused, and the card is not stuck', async (_, input, reason, arrange) => {
  const { issuer, card } = await usedCard();
  await arrange?.(card);
  const before = structuredClone(card.state);
  await expect(amend(issuer, card, input)).rejects.toThrow(reason);
  expect([card.state, (await issuer.register.cards.byUid(UID)).status]).toEqual([before, 'issued']);
});

test('an item that needs a file does not take a provider’s', async () => {
  const { issuer, card } = await issuedCard(example, FREDERICK);
  await addPurse(card, CCDA, 2, 5);
  await amend(issuer, card, { ...FREDERICK, forename: 'F'.repeat(80) });
  await amend(issuer, card, { ...FREDERICK, forename: 'Fred' });
  expect([fileOf(card, CCDA, 2).data, itemsOf(card, CCDA).DF32]).toEqual(['05000000', 'Fred']);
  expect((await amend(issuer, card, { ...FREDERICK, forename: 'Fred' })).others).toHaveLength(1);
});

test('bytes that a provider keeps in the padding stay where they are', async () => {
  const { issuer, card } = await issuedCard(example, FREDERICK);
  const file = fileOf(card, CCDA, 1);
  file.data = `${file.data.slice(0, -8)}C0FFEE00`;
  await amend(issuer, card, { ...FREDERICK, surname: 'Muchlongername' });
  expect(file.data).toMatch(/FFC0FFEE00$/);
});

test('a damaged file, or a service that has gone, is written again on request', async () => {
  const { issuer, card } = await issuedCard(starter, HOLDER);
  fileOf(card, CCDA, 1).data = '00'.repeat(128);
  card.state.applications = card.state.applications.filter(({ aid }) => aid !== LIBRARY);
  const input = { ...withServices({ library: { DF01: 'L1' } }), surname: 'Newname' };
  const { problems } = await amend(issuer, card, input).catch((error) => error);
  await amendAgreeing(issuer, card, input, ...problems.map(({ field }) => field));
  expect([
    problems.length,
    itemsOf(card, LIBRARY),
    (await verifyCard(issuer, tapSimulated(card))).verdict,
  ]).toEqual([2, { DF01: 'L1' }, 'genuine']);
  expect(itemsOf(card, CCDA)).toMatchObject({ DF32: 'Tess', DF33: 'Newname' });
});

describe('lifted at any exchange', () => {
  async function eachLift(scheme, arrange, input, onLifted) {
    const { issuer, card } = await issuedCard(scheme, HOLDER, blank('ev1-8k'));
    await arrange(card);
    const { db } = issuer.register;
    const [issued, row] = [
      structuredClone(card.state),
      await db.selectFrom('cards').selectAll().executeTakeFirst(),
    ];
    const { exchanges } = await amend(issuer, card, input);
    for (let exchange = 1; exchange <= exchanges; exchange++) {
      await db.updateTable('cards').set(row).execute();
      const lifted = new SimulatedCard(structuredClone(issued));
      await expect(amend(issuer, lifted, input, { exchange, when: 'after' })).rejects.toMatchObject({
        code: 'card-lost',
      });
      await onLifted({ lifted, whole: card, finish: (lift) => amend(issuer, lifted, input, lift) });
    }
  }
  const stranger = (card) => addService(card, '8001', STRANGER);

  test.each([
    // The clearing commit, then a write and a commit for each of the four, less the last.
    ['padded', 8],
    ['unwritten', 0],
  ])('a %s directory hides a service for %i exchanges, and loses none', async (reservedRecords, forced) => {
    let hidden = 0;
    await eachLift(
      { ...starter, reservedRecords },
      stranger,
      withServices({ leisure: {} }),
      async ({ lifted, whole, finish }) => {
        if (!listedServices(lifted).includes(STRANGER)) hidden++;
        await finish();
        expect(lifted.state).toEqual(whole.state);
      },
    );
    expect(hidden).toBe(forced);
  });

  test('what a terminal writes before the card comes back stays too', async () => {
    const input = { ...withServices({ leisure: { DF01: 'M1' } }), surname: 'S'.repeat(80) };
    await eachLift(starter, stranger, input, async ({ lifted, finish }) => {
      const isInUse = listedServices(lifted).includes(LEISURE);
      if (isInUse) await setItem(lifted, LEISURE, 'DF01', 'M2');
      const isIndexWhole = fileOf(lifted, CCDA, 0).settings.records === 8;
      if (isIndexWhole) await setItem(lifted, CCDA, 'DF70', 'later');
      await addPurse(lifted, CCDA, 7, 9);
      await finish({ exchange: 45, when: 'after' }).catch(() => {});
      await finish();
      expect(itemsOf(lifted, CCDA)).toMatchObject({
        DF32: 'Tess',
        DF33: input.surname,
        ...(isIndexWhole && { DF70: 'later' }),
      });
      expect([itemsOf(lifted, LEISURE).DF01, fileOf(lifted, CCDA, 7).data]).toEqual([
        isInUse ? 'M2' : 'M1',
        '09000000',
      ]);
      expect(listedServices(lifted)).toEqual([CCDA, LIBRARY, PARKING, STRANGER, LEISURE]);
    });
  });

  test('a provider that changes its keys meanwhile does not leave it stuck', async () => {
    const { issuer, card } = await issuedCard(starter, HOLDER);
    const input = { ...withServices({ parking: { DF02: 'P-1' } }), surname: 'Newname' };
    await expect(amend(issuer, card, input, { exchange: 29, when: 'before' })).rejects.toMatchObject({
      cardState: 'half-written',
    });
    await changeKeys(card, PARKING, 1, 0);
    expect(await finishCard(issuer, tapSimulated(card))).toMatchObject({
      card: { status: 'issued' },
      notes: [expect.stringContaining('Parking')],
    });
    expect(itemsOf(card, CCDA).DF33).toBe('Newname');
  });
});

describe.each([
  ['3DES', 'd40', withPurse],
  [
    'AES',
    'ev1-4k',
    variantOf(withPurse, (scheme) => ((scheme.chips = ['ev1-4k']), (scheme.services.at(-1).cipher = 'aes'))),
  ],
])('a purse under %s that the scheme provides', (_, chip, scheme) => {
  test('is costed, made empty, shown, and asked about only once it is used', async () => {
    const { issuer, card } = await issuedCard(scheme, HOLDER, blank(chip));
    expect(card.state.usedMemory).toBe(estimate(scheme, HOLDER, chip, false).bytes);
    const { id } = await issuer.register.cards.byUid(UID);
    const clashes = async () =>
      (await lookAtCard(issuer, tapSimulated(card), id, { ...HOLDER, services: {} })).clashes;
    expect(await clashes()).toEqual([]);
    await credit(card, PARKING, 7, 120);
    expect(await clashes()).toMatchObject([{ holds: ['Purse (file 07), with a balance of 120'] }]);

    await amend(issuer, card, withServices({ parking: { DF02: 'P-1' } }));
    const { citizen, findings } = reportOn(await inspectAtDesk(issuer, tapSimulated(card)), {
      today: TODAY,
      schemes: [],
    });
    expect(citizen.services.at(-1).files).toMatchObject([
      { id: 6, kind: 'backup data file, with a MAC' },
      { id: 7, kind: 'value file, enciphered', balance: '120' },
    ]);
    expect(findings.filter(({ severity }) => severity !== 'note')).toEqual([]);
  });
});
