import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromHex, toHex } from '../../../shared/bytes';
import { Ins } from '../../../shared/card/commands';
import { dataOf, findApplication, findFile } from '../../../shared/card/image';
import { BEST_FIT, totalCost } from '../../../shared/card/memory';
import { reportOnAny } from '../../../shared/inspect/any-card';
import { traceAsText } from '../../../shared/ipc/inspect/types';
import {
  example,
  FREDERICK,
  imageOf,
  starter,
  TESS_WITH_EVERYTHING,
  TODAY,
  withAesParking,
} from '../../../shared/testing/people';
import { PRACTICE_KEYRING } from '../../keys/keyring';
import { intercept } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { addItso } from '../../simulator/itso';
import { blank, driverFor, issuedCard, memoryIssuer, requestFor, scratchFolder } from '../../testing/bench';
import { material } from '../../testing/material';
import { issueCard } from '../issuing/issue';
import { inspectCard, inspectWithPin, openCardBytes, openCardPath, saveImage } from './inspect';
import { newTrace, traced } from './tracing';

const report = (image) => reportOnAny(image, { today: TODAY, schemes: [] });
const desfiresOf = ({ cards }) => cards.filter(({ family }) => family === 'desfire');
const open = (text) => openCardBytes(Buffer.from(text), 'dump');

describe('capturing', () => {
  test('the example card takes at most 32 exchanges, none of which writes or tries a key', async () => {
    const { card } = await issuedCard(example, FREDERICK);
    const { entries } = newTrace('');
    const image = await inspectCard(traced(tapSimulated(card), entries));
    expect(entries.length).toBeLessThanOrEqual(32);
    expect(entries.filter(({ command }) => !/^(Get|Read|Select|FreeMem)/.test(command))).toEqual([]);
    expect(image).toMatchObject({
      ...imageOf(example, FREDERICK),
      freeMemory: 4000,
      applications: imageOf(example, FREDERICK).applications.reverse(),
    });
  });

  test('nothing odd on a card stops the rest', async () => {
    const simulated = blank('ev1-8k');
    const card = driverFor(simulated);
    await card.createApplication('123456', { settings: 0x0f, count: 1, type: '3des' });
    await card.selectApplication('123456');
    const free = { comms: 0, rights: 'EEEE' };
    await card.createFile(0, { type: 'cyclic', ...free, recordSize: 4, maxRecords: 3 });
    await card.createFile(1, { type: 'standard', comms: 3, rights: '0000', size: 4 });
    await card.createFile(
      3,
      { type: 'value', ...free, lower: -9, upper: 9, limitedCreditEnabled: false },
      -2,
    );
    await card.createFile(4, { type: 'standard', ...free, size: 4 });
    await card.createFile(5, { type: 'standard', ...free, size: 5000 });
    simulated.state.applications[0].files.push({
      id: 2,
      settings: { type: 'unknown', ...free, code: 5 },
      data: '',
    });
    const damaged = intercept(tapSimulated(simulated), async (apdu, send) =>
      apdu[1] === Ins.ReadData && apdu[5] === 4 ? fromHex('91F1') : send(apdu),
    );
    expect((await inspectCard(damaged)).applications[0].files.map(({ content }) => content)).toEqual([
      { kind: 'read', data: '' },
      { kind: 'locked' },
      { kind: 'unread' },
      { kind: 'read', data: 'FEFFFFFF' },
      { kind: 'failed', reason: expect.stringContaining('damaged') },
      { kind: 'read', data: '00'.repeat(5000) },
    ]);
  });

  test.each(['d40', 'ev1-4k'])(
    'a %s that will list nothing is read by trying the known ids',
    async (chip) => {
      const { card } = await issuedCard(
        starter,
        { ...TESS_WITH_EVERYTHING, services: { library: { DF01: 'L1' } } },
        blank(chip),
      );
      for (const level of [card.state.cardLevel, ...addItso(card.state).applications])
        level.keySettings = 0x09;
      const { citizen, itso, findings, checks, listing } = report(await inspectCard(tapSimulated(card)));
      expect([listing, findings, itso]).toEqual([
        'probed',
        [],
        { cardNumber: '633597000000000015', expiry: '2035-12-31' },
      ]);
      expect(citizen.services).toMatchObject([{ label: 'CCDA' }, { usid: '0002', items: [{ value: 'L1' }] }]);
      expect(citizen.services[0].items.at(-1)).toMatchObject({ tag: 'DF57', locked: true });
      expect(checks.find(({ rule }) => rule === 'open-to-overwrite').result).toBe('not checked');
    },
  );

  test('a card with a random UID is read, and found out', async () => {
    const { card } = await issuedCard(example, FREDERICK);
    card.state.randomUid = true;
    expect(report(await inspectCard(tapSimulated(card))).findings).toMatchObject([{ rule: 'random-uid' }]);
  });

  test('the holder’s PIN opens the address, and a wrong one is said to be wrong', async () => {
    const { card } = await issuedCard(starter, TESS_WITH_EVERYTHING);
    const withPin = (pin, tapped = card) => inspectWithPin(tapSimulated(tapped), PRACTICE_KEYRING, pin);
    const { citizen, summary } = report(await withPin('4821\n'));
    expect([citizen.services[0].items.at(-1).value, summary.verdict]).toEqual(['ZZ1 1ZZ', 'sound']);
    await expect(withPin('4820')).rejects.toThrow('did not accept that PIN');
    await expect(withPin('48')).rejects.toThrow('4 to 12 digits');
    await expect(withPin('4821', (await issuedCard(example, FREDERICK)).card)).rejects.toThrow(
      'nothing behind a PIN',
    );
  });
});

test('a trace puts each exchange into words, and holds no secret and no personal data', async () => {
  const [trace, wire, card] = [newTrace('Issuing'), [], blank()];
  const listened = intercept(
    tapSimulated(card),
    async (apdu, send) => wire[wire.push([apdu, await send(apdu)]) - 1][1],
  );
  await issueCard(
    await memoryIssuer(),
    traced(listened, trace.entries),
    requestFor(withAesParking, TESS_WITH_EVERYTHING),
  );
  const text = traceAsText(trace);
  expect(text).toContain('CreateBackupDataFile: file 02, rights 21F1, 32 bytes');
  expect(text).toContain('> 90 C4 00 00 19 01 [24 bytes] 00');

  const recorded = JSON.stringify(trace).replaceAll(' ', '');
  const hidden = wire.flatMap(([apdu, reply], n) =>
    /Authenticate|ChangeKey|Read|Write/.test(trace.entries[n].command)
      ? [apdu.slice(12, 17), reply.slice(0, -2).slice(0, 5)]
      : [],
  );
  expect(hidden.length).toBeGreaterThan(200);
  expect(
    hidden.filter(
      (bytes) =>
        bytes.length === 5 &&
        new Set(bytes).size > 3 &&
        !toHex(bytes).includes('F401') &&
        recorded.includes(toHex(bytes)),
    ),
  ).toEqual([]);
});

describe('files', () => {
  test('a saved image opens as it was', async () => {
    const image = await inspectCard(tapSimulated((await issuedCard(starter, TESS_WITH_EVERYTHING)).card));
    const path = join(scratchFolder(), 'image.json');
    saveImage(path, image);
    expect((await openCardPath(path)).cards).toEqual([image]);
  });

  test.each([
    [' '.repeat(5 * 1024 * 1024 + 1), 'limit for this kind of file is 5 MB'],
    ['['.repeat(33), 'nesting more than 32'],
    ['', 'is empty'],
    ['Dear Sir', 'not a card dump'],
    ['{"forename":"Tess"}', 'not a card dump'],
    ['{"cards":[{"uid":"04"}]}', 'not a card dump'],
    ['{"tagId":', 'not valid JSON'],
    ['{"tagId":"zz","mifareDesfire":{"applications":{}}}', 'tagId is not hex'],
    ['{"tagId":"04","mifareDesfire":{"applications":{"99999999":{"files":{}}}}}', 'not an application id'],
    ['{"format":"cardwright-card-image","formatVersion":2}', 'newer Cardwright'],
    ['Filetype: Flipper SubGhz Key File', 'not a card dump'],
    ['Filetype: Flipper NFC device\nDevice type: NTAG215\nUID: 04', 'it holds NTAG215'],
    [
      'Filetype: Flipper NFC device\nDevice type: Mifare DESFire\nUID: 04\nPICC Free Memory: lots',
      'is not a number',
    ],
  ])('bad input %# is refused with its cause', (text, reason) => expect(open(text)).rejects.toThrow(reason));

  test('a Flipper file that stops after its list of applications says what it does not know', async () => {
    const {
      cards: [image],
    } = await open(
      'Filetype: Flipper NFC device\rDevice type: Mifare DESFire\rUID: 04 01 02 03 04 05 06\rApplication Count: 2\rApplication IDs: 10 01 F4 11 01 F4',
    );
    expect(image.applications).toMatchObject([
      { aid: 'F40110', listing: 'partial' },
      { aid: 'F40111', listing: 'partial' },
    ]);
    expect(report(image).findings).toEqual([]);
  });
});

const samples = material('samples/dumps');
if (samples) {
  describe('the public dumps', () => {
    const text = (name) => readFileSync(join(samples, name), 'utf8');
    const cardsIn = async (name) => desfiresOf(await openCardPath(join(samples, name)));
    const outline = ({ chip, uid, freeMemory, applications }) => [
      chip,
      uid,
      freeMemory,
      ...applications.map(({ aid, keys, files }) => [
        aid,
        keys?.count,
        files.length,
        files.filter(dataOf).length,
      ]),
    ];
    const FACTS = {
      'flipper-v4-desfire-clipper.nfc': [['ev1-4k', '044F2ED2153580', 2016, ['F21190', 8, 8, 7]]],
      'flipper-v4-desfire-orca.nfc': [
        ['d40', '04153729991B80', undefined, ['FFFFFF', 4, 2, 2], ['F21030', 5, 8, 6]],
      ],
      'flipper-v2-desfire-4apps.nfc': [
        [
          'ev1-4k',
          '044A2BDAEE5D80',
          1856,
          ['012242', 6, 8, 2],
          ['042242', 4, 5, 2],
          ['052242', 5, 6, 2],
          ['062242', 4, 5, 2],
        ],
      ],
      'metrodroid-desfire-hsl.json': [['ev1-4k', '04512492B23A80', undefined, ['EF2014', undefined, 9, 7]]],
      'metrodroid-desfire-unquoted-keys.json': [
        ['unknown', '08310518720928', undefined, ['534531', undefined, 8, 1]],
      ],
      'farebot-7-cards.json': [
        ['unknown', '08310518720928', undefined, ['534531', undefined, 8, 1]],
        ['unknown', '04104104104104', undefined, ['EF2014', undefined, 9, 7]],
      ],
    };

    test.each(Object.entries(FACTS))(
      '%s gives its facts, in any encoding and line ending',
      async (name, facts) => {
        const cards = await cardsIn(name);
        expect(cards.map(outline)).toEqual(facts);
        const windows = `\uFEFF${text(name).replace(/\r?\n/g, '\r\n')}`;
        for (const bytes of [
          Buffer.from(windows),
          Buffer.from(windows, 'utf16le'),
          Buffer.from(text(name).replace(/\r?\n/g, '\r')),
        ]) {
          expect(desfiresOf(await openCardBytes(bytes, 'renamed.txt'))).toEqual(cards);
        }
      },
    );

    test('their files have the settings and contents that were recorded', async () => {
      const fileOf = async (name, aid, id) => findFile(findApplication((await cardsIn(name))[0], aid), id);
      expect(await fileOf('flipper-v4-desfire-clipper.nfc', 'F21190', 4)).toMatchObject({
        settings: { type: 'cyclic', recordSize: 32, records: 5, maxRecords: 6 },
        content: { kind: 'unread' },
      });
      expect((await fileOf('flipper-v4-desfire-clipper.nfc', 'F21190', 8)).settings.rights).toBe('EFF0');
      expect(dataOf(await fileOf('flipper-v4-desfire-clipper.nfc', 'F21190', 15))).toHaveLength(2560);
      expect((await fileOf('flipper-v2-desfire-4apps.nfc', '012242', 3)).settings.type).toBe('value');
      expect((await fileOf('metrodroid-desfire-hsl.json', 'EF2014', 4)).settings).toMatchObject({
        recordSize: 12,
        records: 7,
        maxRecords: 8,
        rights: 'E110',
      });
      expect((await fileOf('metrodroid-desfire-hsl.json', 'EF2014', 9)).content.kind).toBe('locked');
      expect((await fileOf('farebot-7-cards.json', '534531', 7)).settings).toMatchObject({
        size: 16,
        rights: 'E331',
      });
      expect((await openCardPath(join(samples, 'farebot-7-cards.json'))).skipped).toHaveLength(4);
    });

    test.each(['flipper-v4-desfire-clipper.nfc', 'flipper-v2-desfire-4apps.nfc'])(
      'the memory rule gives %s’s free memory to the byte',
      async (name) => {
        const [{ applications, freeMemory }] = await cardsIn(name);
        expect(4864 - totalCost(applications, BEST_FIT)).toBe(freeMemory);
      },
    );

    test('cut or scribbled on, each is either reported on or refused in words', async () => {
      const edits = fc.record({
        name: fc.constantFrom(...Object.keys(FACTS)),
        at: fc.nat(40_000),
        cut: fc.nat(200),
        insert: fc.constantFrom('', '0', 'FF ', '-1', '"', 'null', '\n'),
      });
      await fc.assert(
        fc.asyncProperty(edits, async ({ name, at, cut, insert }) => {
          const whole = text(name);
          const from = at % whole.length;
          const outcome = await open(whole.slice(0, from) + insert + whole.slice(from + cut)).then(
            ({ cards }) => cards.map(report) && 'reported',
            (error) => error.code,
          );
          expect(outcome).toMatch(/reported|bad-input/);
        }),
        { seed: 3, numRuns: 400 },
      );
    });
  });
}
