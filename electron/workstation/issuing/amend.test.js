import { describe, expect, test } from 'vitest';
import { reportOn } from '../../../shared/inspect/report';
import {
  example,
  FREDERICK,
  starter,
  TESS,
  TODAY,
  UID,
  variantOf,
  withAesParking,
} from '../../../shared/testing/people';
import { PRACTICE_KEYRING } from '../../keys/keyring';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { amend, blank, issue, issuedCard, memoryIssuer } from '../../testing/bench';
import { inspectCard, inspectWithPin } from '../inspect/inspect';
import { newTrace, traced } from '../inspect/tracing';
import { publish } from '../schemes/published';
import { amendCard, lookAtCard } from './amend';
import { finishCard } from './issue';

const LIBRARY = { library: { DF01: 'L0042' } };
const WITH_PIN = { ...TESS, pin: '4821' };
const optional = (tag) => ({ tag, name: `Item ${tag}`, format: 'ascii' });
const unwritten = variantOf(example, (scheme) => (scheme.reservedRecords = 'unwritten'));
const cramped = variantOf(example, (scheme) => {
  scheme.directoryCapacity = 1;
  Object.assign(scheme.services[0], { indexCapacity: 6 }).items.push(optional('DF70'));
});
/** Six items take all the data files that a D40 has. */
const noFileToSpare = variantOf(example, ({ services: [, library] }) => {
  library.items[0].maxLength = 126;
  library.items.push(
    ...[2, 3, 4, 5, 6, 7].map((n) => ({ ...optional(`DF0${n}`), storage: 'own-file', default: 'x' })),
  );
});

async function read(card, pin) {
  const image = await (pin
    ? inspectWithPin(tapSimulated(card), PRACTICE_KEYRING, pin)
    : inspectCard(tapSimulated(card)));
  const { citizen, findings } = reportOn(image, { today: TODAY, schemes: [] });
  expect(findings.filter(({ severity }) => severity !== 'note')).toEqual([]);
  return Object.fromEntries(
    citizen.services.map(({ label, items }) => [
      label,
      Object.fromEntries(items.map(({ tag, value, file }) => [tag, `${file} ${value}`])),
    ]),
  );
}

async function writesOf(issuer, card, input) {
  const { entries } = newTrace('');
  await amendCard(issuer, traced(tapSimulated(card), entries), { input });
  return entries
    .filter(
      ({ command, parameters }) =>
        /^(Write|Create|Delete|Change|Clear)/.test(command) && parameters !== 'next frame',
    )
    .map(({ command, parameters }) => `${command} ${parameters.split(',')[0]}`);
}

describe('amending', () => {
  test('a changed surname rewrites one file, and takes no memory', async () => {
    const { issuer, card } = await issuedCard(example, { ...FREDERICK, services: LIBRARY });
    const used = card.state.usedMemory;
    expect(await writesOf(issuer, card, { ...FREDERICK, surname: 'Newname', services: LIBRARY })).toEqual([
      'WriteData file 01',
    ]);
    expect([(await read(card)).CCDA.DF33, card.state.usedMemory]).toEqual(['1 Newname', used]);
    expect(await writesOf(issuer, card, { ...FREDERICK, surname: 'Newname', services: LIBRARY })).toEqual([]);
    expect(
      (await issuer.register.holders.search('newname', 9)).length -
        (await issuer.register.holders.search('yeulett', 9)).length,
    ).toBe(1);
  });

  test('a service is appended to an unwritten directory, where a padded one has to be cleared', async () => {
    const toDirectory = async (scheme) => {
      const { issuer, card } = await issuedCard(scheme, TESS);
      const writes = await writesOf(issuer, card, { ...TESS, services: LIBRARY });
      expect((await read(card)).Library).toEqual({ DF01: '1 L0042' });
      return writes
        .slice(writes.lastIndexOf('WriteData file 01') + 1)
        .filter((write) => !write.startsWith('WriteRecord'));
    };
    expect(await toDirectory(unwritten)).toEqual([]);
    expect(await toDirectory(example)).toEqual([
      'ChangeFileSettings file 00',
      'ClearRecordFile file 00',
      'ChangeFileSettings file 00',
    ]);
  });

  test('an outgrown Free Access File moves an item out, and so loses nothing', async () => {
    const { issuer, card } = await issuedCard(example, FREDERICK);
    const input = { ...FREDERICK, forename: 'F'.repeat(80) };
    const preview = await lookAtCard(
      issuer,
      tapSimulated(card),
      (await issuer.register.cards.byUid(UID)).id,
      input,
    );
    expect(preview).toMatchObject({
      lostBytes: 0,
      remedies: [expect.stringContaining('a file of its own')],
      changes: [{ what: 'Forename', from: 'Frederick' }],
    });
    const before = card.state.usedMemory;
    expect(await writesOf(issuer, card, input)).not.toContain('DeleteFile file 01');
    expect((await read(card)).CCDA.DF32).toBe(`2 ${input.forename}`);
    expect(card.state.usedMemory - before).toBe(preview.budget.bytes - preview.budget.usedBytes);
  });

  test('with no file to spare, it is made again, and the loss is told first', async () => {
    const { issuer, card } = await issuedCard(noFileToSpare, { ...TESS, services: LIBRARY }, blank('d40'));
    const input = { ...TESS, services: { library: { DF01: 'L'.repeat(126) } } };
    expect(
      await lookAtCard(issuer, tapSimulated(card), (await issuer.register.cards.byUid(UID)).id, input),
    ).toMatchObject({
      lostBytes: 256,
    });
    expect(await writesOf(issuer, card, input)).toEqual([
      'DeleteFile file 01',
      'CreateBackupDataFile file 01',
      'WriteData file 01',
    ]);
    expect((await read(card)).Library.DF01).toBe(`1 ${'L'.repeat(126)}`);
  });

  test('a D40 is held to the memory that amendments have lost', async () => {
    const { issuer, card } = await issuedCard(example, TESS, blank('d40'));
    let refusal;
    for (let round = 0; !refusal; round++)
      refusal = await amend(issuer, card, { ...TESS, services: round % 2 ? {} : LIBRARY }).then(
        () => undefined,
        (error) => error,
      );
    expect(refusal).toMatchObject({ code: 'no-room', cardState: 'unchanged' });
  });

  test('a forgotten PIN is reset, and stays when none is given', async () => {
    const { issuer, card } = await issuedCard(starter, WITH_PIN);
    expect(await writesOf(issuer, card, { ...TESS, pin: '9753' })).toEqual(['ChangeKey key 2']);
    await amend(issuer, card, { ...TESS, houseNumber: 'H'.repeat(60) });
    expect((await read(card, '9753')).CCDA.DF56).toBe(`2 ${'H'.repeat(60)}`);
    await expect(read(card, '4821')).rejects.toThrow('did not accept');
  });

  test('a card takes a later version’s new service, PIN and versions, and keeps what that version dropped', async () => {
    const [issuer, card] = [await memoryIssuer(), blank()];
    const first = await publish(issuer, { ...example, name: 'Ours' });
    await issue(issuer, card, first, { ...TESS, services: LIBRARY });
    const locker = { ...starter.services[3], items: [{ ...starter.services[3].items[0], storage: 'pin' }] };
    await publish(
      issuer,
      {
        ...first,
        versions: { desfire: '1.0', servicesAndData: '2.1' },
        services: [first.services[0], locker],
      },
      { confirmed: ['remove:library'] },
    );
    const input = { ...TESS, services: { ...LIBRARY, leisure: { DF01: 'M1' } } };
    await expect(amend(issuer, card, input)).rejects.toMatchObject({ problems: [{ field: 'pin' }] });
    await amend(issuer, card, { ...input, pin: '4821' });
    expect(await read(card, '4821')).toMatchObject({
      Library: { DF01: '1 L0042' },
      Leisure: { DF01: '2 M1' },
    });
    expect(card.state.applications.find(({ aid }) => aid === 'F40110').files[3].data).toBe('050101000201');
  });

  test.each([
    ['another number', { ...FREDERICK, cardNumber: '6337100000000009' }, 'bad-cardholder'],
    ['another expiry', { ...FREDERICK, expiry: '2040-01-01' }, 'bad-cardholder'],
    [
      'too little memory',
      { ...FREDERICK, services: LIBRARY },
      'no-room',
      (card) => (card.state.usedMemory = 4500),
    ],
  ])('%s is refused with the card untouched', async (_, input, code, arrange) => {
    const { issuer, card } = await issuedCard(example, FREDERICK);
    arrange?.(card);
    const before = structuredClone(card.state);
    await expect(amend(issuer, card, input)).rejects.toMatchObject({ code, cardState: 'unchanged' });
    expect([card.state, (await issuer.register.cards.byUid(UID)).status]).toEqual([before, 'issued']);
  });

  test('a half-amended card is finished before a different amendment begins', async () => {
    const { issuer, card } = await issuedCard(starter, WITH_PIN);
    await expect(
      amend(issuer, card, { ...TESS, pin: '1111', services: LIBRARY }, { exchange: 60, when: 'after' }),
    ).rejects.toMatchObject({ cardState: 'half-written' });
    await amend(issuer, card, { ...TESS, pin: '2222' });
    expect(Object.keys(await read(card, '2222'))).toEqual(['CCDA']);
  });
});

const parking = { parking: { DF02: 'P1' } };

test.each([
  [
    'd40',
    'a new service and an outgrown file',
    example,
    TESS,
    { ...TESS, surname: 'S'.repeat(80), services: LIBRARY },
  ],
  [
    'ev1-4k',
    'a full index and a full directory',
    cramped,
    TESS,
    { ...TESS, services: { ...LIBRARY, ccda: { DF70: 'x' } } },
  ],
  [
    'd40',
    'a Free Access File made again',
    noFileToSpare,
    { ...TESS, services: LIBRARY },
    { ...TESS, services: { library: { DF01: 'L'.repeat(126) } } },
  ],
  [
    'ev1-4k',
    'a new PIN, a removed service and a removed item',
    withAesParking,
    { ...WITH_PIN, services: { ...LIBRARY, ...parking } },
    { ...TESS, houseNumber: 'H'.repeat(40), pin: '9753', services: { parking: {} } },
  ],
])(
  'a %s given %s, lifted at any exchange, is finished on the next tap',
  async (chip, _, scheme, before, after) => {
    const { issuer, card } = await issuedCard(scheme, before, blank(chip));
    const [issued, row] = [
      structuredClone(card.state),
      await issuer.register.db.selectFrom('cards').selectAll().executeTakeFirst(),
    ];
    const { exchanges } = await amend(issuer, card, after);
    await read(card, after.pin);

    for (let exchange = 1; exchange <= exchanges; exchange++) {
      for (const when of ['before', 'after']) {
        await issuer.register.db.updateTable('cards').set(row).execute();
        const [lifted, where] = [new SimulatedCard(structuredClone(issued)), `${when} exchange ${exchange}`];
        const failure = await amend(issuer, lifted, after, { exchange, when }).catch((error) => error);
        expect(failure.code, where).toBe('card-lost');
        if (failure.cardState === 'unchanged') expect(lifted.state, where).toEqual(issued);
        if (failure.cardState === 'half-written' && when === 'after')
          await finishCard(issuer, tapSimulated(lifted));
        else await amend(issuer, lifted, after);
        // Rights, keys and the memory used are all part of the state.
        expect(lifted.state, where).toEqual(card.state);
      }
    }
  },
);
