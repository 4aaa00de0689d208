import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromHex, toHex } from '../../shared/bytes';
import { decodeAccess, encodeAccess } from '../../shared/classic/access';
import { decodeClassic } from '../../shared/classic/decode';
import { classicImage } from '../../shared/classic/image';
import { parseClassicKeys, PRACTICE_CLASSIC_KEY } from '../../shared/classic/keys';
import { MAD_KEY } from '../../shared/classic/mad';
import { detailsToMove } from '../../shared/classic/move';
import { reportOnClassic } from '../../shared/classic/report';
import { explainClassic } from '../../shared/classic/tree';
import { madCrc } from '../../shared/crc';
import { leavesOf } from '../../shared/inspect/field';
import { example, starter, TODAY } from '../../shared/testing/people';
import { traced } from '../desfire/trace';
import { intercept } from '../reader/card-link';
import { tapSimulated } from '../reader/simulator-link';
import { factoryClassic, SimulatedClassic } from '../simulator/classic-card';
import { withSampleCitizen } from '../simulator/classic-sample';
import { scratchFolder } from '../testing/bench';
import { liveWindow } from '../testing/live';
import { material } from '../testing/material';
import { openCardBytes, openCardPath, saveImage } from '../workstation/inspect/inspect';
import { readClassic } from './read';

const sample = (chip = 'classic-1k') => new SimulatedClassic(withSampleCitizen(factoryClassic(chip)));
const read = (card, keys = [PRACTICE_CLASSIC_KEY]) => readClassic(tapSimulated(card), keys);
const report = (image, masked) => reportOnClassic(image, { today: TODAY, schemes: [starter], masked });
const imageWith = (blocks, chip = 'classic-4k') => classicImage(chip, { uid: '' }, new Map(blocks));
const from = (first, hex) =>
  hex
    .padEnd(Math.ceil(hex.length / 32) * 32, '0')
    .match(/.{32}/g)
    .map((text, n) => [first + n, text]);

describe('published examples', () => {
  test.each([
    ['FF0780', [0, 0, 0, 1]],
    ['787788', [4, 4, 4, 3]],
    ['7F0788', [0, 0, 0, 3]],
    ['08778F', [6, 6, 6, 3]],
  ])('access bits %s', (bits, conditions) => {
    expect([decodeAccess(fromHex(bits)), encodeAccess(conditions)]).toEqual([conditions, bits]);
    expect(decodeAccess(fromHex(`${bits.slice(0, 5)}1`))).toBeUndefined();
  });

  test('the CRC of both MADs', () => {
    expect(madCrc(fromHex('01010801080108000000000000040003100310021002100000000000001130'))).toBe(0x89);
    expect(madCrc(fromHex(`00${'03E1'.repeat(23)}`))).toBe(0x9e);
  });

  const SECTION_5 =
    'E04550050043434441DF2309016337100000041301DF320A0046726564657269636BDF3308005965756C657474' +
    '5F2B050219390516DF5603003234DF5709005045313520394C58C002FB15';

  test('the standard’s service has the checksum that it prints, and a wrong one only warns', () => {
    const [right, wrong] = [SECTION_5, SECTION_5.replace('FB15', 'FB16')].map((hex) =>
      report(imageWith(from(128, hex))),
    );
    expect(right).toMatchObject({
      findings: [],
      citizen: { cardNumber: '6337100000041301' },
      summary: { holderName: 'Frederick Yeulett' },
    });
    expect(wrong).toMatchObject({
      findings: [{ rule: 'service-checksum', severity: 'warning' }],
      citizen: right.citizen,
    });
  });

  test('a value block', () =>
    expect(decodeClassic(imageWith(from(4, '640000009BFFFFFF6400000000FF00FF'))).sectors[1].values).toEqual([
      { block: 4, value: 100, address: 0 },
    ]));
});

describe('a card on a reader', () => {
  test.each(['classic-1k', 'classic-4k'])(
    '%s is read, with the sector that has another key marked',
    async (chip) => {
      const { sectors, summary, madTables, findings, mad } = report(await read(sample(chip)));
      expect(sectors.filter(({ state }) => state !== 'read').map(({ sector }) => sector)).toEqual([9]);
      expect(summary).toMatchObject({
        verdict: 'classic',
        holderName: 'Olive Oldcard',
        services: ['Library'],
      });
      expect(madTables.map(({ valid }) => valid)).toEqual(chip === 'classic-1k' ? [true] : [true, true]);
      expect([findings, mad[2]]).toEqual([[], { sector: 3, aid: '4011' }]);
    },
  );

  test('no key is tried but the public one and those given for the sector, and nothing is written', async () => {
    const sent = [];
    const link = intercept(tapSimulated(sample()), (apdu, send) => (sent.push(toHex(apdu)), send(apdu)));
    const { summary, citizen } = report(await readClassic(link, parseClassicKeys('3 b 01 23 45 67 89 ab')));
    expect(sent.filter((apdu) => apdu.startsWith('FF82') && !apdu.endsWith(MAD_KEY))).toEqual([
      'FF820010060123456789AB',
      'FF820000060123456789AB',
    ]);
    expect(sent.filter((apdu) => !/^FF(CA|82|86|B0)/.test(apdu))).toEqual([]);
    expect([summary.headline, summary.holderName, citizen]).toEqual([
      expect.stringContaining('could not be read'),
      'Olive Oldcard',
      undefined,
    ]);
  });

  test('a block that only key B may read is got with key B', async () => {
    const card = new SimulatedClassic(factoryClassic('classic-1k'));
    card.state.blocks[7] = `${MAD_KEY}${encodeAccess([3, 4, 4, 3])}000123456789AB`;
    expect(report(await read(card, [])).sectors[1].state).toBe('partly read');
    expect(report(await read(card, parseClassicKeys('1 B 0123456789AB'))).sectors[1].state).toBe('read');
  });

  test('a reader whose only volatile slot is 20 is served, and is never asked to store a key', async () => {
    const card = sample();
    const link = intercept(tapSimulated(card), async (apdu, send) => {
      const at = { 0x82: 3, 0x86: 9 }[apdu[1]];
      if (at) expect(apdu[2]).toBe(0);
      return !at ? send(apdu) : apdu[at] === 0x20 ? send(apdu.with(at, 0)) : fromHex('6300');
    });
    expect(await readClassic(link, [PRACTICE_CLASSIC_KEY])).toEqual(await read(card));
  });

  /** A reader with slots of its own. It takes a key where `accepts` says, and finds it again by `slotFor`. */
  function readerWith(card, accepts, slotFor = (_type, slot) => slot) {
    const [slots, loads] = [new Map(), []];
    const link = intercept(tapSimulated(card), async (apdu, send) => {
      if (apdu[1] === 0x82) {
        if (!accepts(apdu[2], apdu[3])) return fromHex('6986');
        loads.push(toHex(apdu.subarray(5)));
        slots.set(apdu[3], loads.at(-1));
        return fromHex('9000');
      }
      if (apdu[1] !== 0x86) return send(apdu);
      await send(fromHex(`FF82000006${slots.get(slotFor(apdu[8], apdu[9])) ?? '000000000000'}`));
      return send(apdu.with(9, 0));
    });
    return { link, slots, loads };
  }

  test('a reader that only stores keys is served, sparingly, and keeps none of ours', async () => {
    const card = sample();
    const { link, slots, loads } = readerWith(card, (memory) => memory === 0x20);
    const entries = [];
    expect(await readClassic(traced(link, entries), [PRACTICE_CLASSIC_KEY])).toEqual(await read(card));
    expect([...slots.values()]).toEqual(['FFFFFFFFFFFF']);
    expect(loads.filter((key, n) => key === loads[n - 1])).toEqual([]);
    expect(JSON.stringify(entries).replaceAll(' ', '')).not.toContain(PRACTICE_CLASSIC_KEY.key);
  });

  test('a reader that keeps B keys from slot 10 is given them there', async () => {
    const card = new SimulatedClassic(factoryClassic('classic-1k'));
    card.state.blocks[7] = `${MAD_KEY}${encodeAccess([3, 4, 4, 3])}000123456789AB`;
    const { link } = readerWith(
      card,
      (memory) => !memory,
      (type, slot) => (type === 0x61 ? slot | 0x10 : slot),
    );
    expect(report(await readClassic(link, parseClassicKeys('1 B 0123456789AB'))).sectors[1].state).toBe(
      'read',
    );
  });

  test('a removed card is lost, not shown as locked', () =>
    expect(readClassic(tapSimulated(sample(), { exchange: 20, when: 'before' }), [])).rejects.toMatchObject({
      code: 'card-lost',
    }));

  test('neither a trace nor a saved image has a key, and a masked report has no name', async () => {
    const [entries, path] = [[], join(scratchFolder(), 'card.json')];
    const image = await readClassic(traced(tapSimulated(sample()), entries), [PRACTICE_CLASSIC_KEY]);
    saveImage(path, image);
    expect((await openCardPath(path)).cards).toEqual([image]);
    expect(JSON.stringify(entries).replaceAll(' ', '') + readFileSync(path)).not.toMatch(
      /5052414354|A0A1A2A3/,
    );
    expect(entries.find(({ command }) => command === 'Load key').sent).toBe('FF 82 00 00 06 [6 bytes]');
    expect(JSON.stringify(report(image, true))).not.toMatch(/Olive|4F6C697665|ZZ7|00009901/);
  });

  test('its details move to a new card, without its number', async () => {
    const image = await read(sample());
    expect(detailsToMove(image, starter)).toEqual({
      holder: {
        forename: 'Olive',
        surname: 'Oldcard',
        dateOfBirth: '1948-04-01',
        houseNumber: '7',
        postcode: 'ZZ7 7ZZ',
        services: { library: { DF01: 'L0007' } },
      },
      leftBehind: [],
    });
    expect(detailsToMove(image, { ...example, services: example.services.slice(0, 1) }).leftBehind).toEqual([
      'Library',
    ]);
  });
});

test('the simulated chip keeps to its access bits, and is silent after a refusal until it is reset', () => {
  const card = new SimulatedClassic(factoryClassic('classic-1k'));
  const send = (apdu) => toHex(card.exchange(fromHex(apdu)));
  const open = (block, type, key) => (send(`FF82000006${key}`), send(`FF860000050100${block}${type}00`));
  const [data, keyB] = ['AB'.repeat(16), '0123456789AB'];
  expect([open('00', '60', 'FF'.repeat(6)), send(`FFD6000010${data}`), send('FFB0000110')]).toEqual([
    '9000',
    '6300',
    '6300',
  ]);
  card.reset();
  open('04', '60', 'FF'.repeat(6));
  expect(send(`FFD6000710${MAD_KEY}78778800${keyB}`)).toBe('9000');
  expect([send('FFB0000710'), send(`FFD6000410${data}`)]).toEqual([
    '000000000000787788000000000000009000',
    '6300',
  ]);
  card.reset();
  expect([open('04', '61', keyB), send(`FFD6000410${data}`), send('FFB0000410'), send('FFB0000810')]).toEqual(
    ['9000', '9000', `${data}9000`, '6300'],
  );
});

test('a desk keeps the scheme’s keys, and does not give them back', async () => {
  const { ask } = await liveWindow();
  await ask('classic.setKeys', '# ours\n1-15 A 0123456789AB\n');
  expect(await ask('classic.keys')).toEqual([{ first: 1, last: 15, type: 'A' }]);
  await expect(ask('classic.setKeys', 'FFFFFFFFFFFF')).rejects.toThrow('Line 1');
  await expect(ask('classic.setKeys', '1 A 0123456789AB\n'.repeat(5))).rejects.toThrow('more than 4 keys');
  expect(await ask('classic.keys')).toHaveLength(1);
});

test('whatever is damaged or missing, every byte of a sector is explained once', () => {
  const { blocks } = sample('classic-4k').state;
  const change = fc.tuple(
    fc.constantFrom(0, 1, 2, 3, 4, 8, 11, 64, 128, 129, 132, 143),
    fc.nat(15),
    fc.constantFrom('??', '00', 'FF', 'E0', '81', 'C3'),
  );
  fc.assert(
    fc.property(fc.array(change, { maxLength: 12 }), (changes) => {
      const changed = [...blocks];
      for (const [block, at, byte] of changes)
        changed[block] = changed[block].slice(0, 2 * at) + byte + changed[block].slice(2 * at + 2);
      const image = imageWith([...changed.entries()]);
      expect(report(image).checks).toHaveLength(7);
      for (const { bytes = [], fields } of explainClassic(image, []).places)
        expect(
          leavesOf(fields).reduce((end, { offset, length }) => (offset === end ? end + length : NaN), 0),
        ).toBe(bytes.length);
    }),
    { seed: 7, numRuns: 60 },
  );
});

const samples = material('samples/dumps');

describe.skipIf(!samples)('public dumps', () => {
  const cardIn = async (name) =>
    (await openCardPath(join(samples, name))).cards.find(({ family }) => family === 'classic');
  const all = (length, sector) => Array(length).fill(sector);
  const factory = { state: 'read', accessBits: 'FF0780' };

  test.each([
    [
      'flipper-v2-classic-1k-oldest.nfc',
      {
        chip: 'classic-1k',
        uid: 'A72D7C34',
        atqa: '0004',
        sak: '08',
        mad: undefined,
        sectors: all(16, { state: 'not read' }),
      },
    ],
    [
      'flipper-v2-classic-4k-partial.nfc',
      { chip: 'classic-4k', uid: '0430686A996680', atqa: '0042', sak: '18', mad: undefined },
    ],
    [
      'metrodroid-classic-1k-mad-selecta.json',
      {
        uid: '34636A39',
        gpb: 'C1',
        findings: [],
        madTables: [{ crc: '70', valid: true, publisherSector: undefined }],
        mad: [...all(3, { aid: '3809' }), ...all(12, { aid: '0000' })],
      },
    ],
    [
      'metrodroid-classic-1k-mad-ndef.json',
      {
        uid: '76543210',
        findings: [{ rule: 'classic-check-byte' }],
        madTables: [{ crc: '14', valid: true, publisherSector: 1 }],
        mad: all(15, { aid: 'E103' }),
      },
    ],
    ['farebot-7-cards.json', { chip: 'classic-1k', uid: '69B71D79', mad: undefined }],
    [
      'mct-classic-2k.mct',
      { chip: 'classic-2k', uid: '', sectors: [...all(31, factory), { state: 'not read' }] },
    ],
    [
      'proxmark-classic-mini.json',
      { chip: 'classic-mini', uid: '1D357AE9', atqa: '0004', sak: '09', gpb: '69', sectors: all(5, factory) },
    ],
    ['proxmark-classic-mini.eml', { chip: 'classic-mini', uid: '1D357AE9', sectors: all(5, factory) }],
    [
      'proxmark-classic-1k.bin',
      { chip: 'classic-1k', uid: '01A062BD', findings: [], sectors: all(16, factory) },
    ],
    [
      'raw-classic-4k.mfd',
      {
        chip: 'classic-4k',
        uid: '1BAC0955',
        gpb: '00',
        mad: undefined,
        findings: [],
        sectors: all(40, { accessBits: '787788' }),
      },
    ],
  ])('%s', async (name, facts) => {
    const image = await cardIn(name);
    expect(report(image)).toMatchObject(facts);
    expect(image.blocks[3]).toMatch(/^[X?]{12}.{8}[X?]{12}$/);
  });

  test('a partial dump keeps known, partly known and unknown apart', async () => {
    const image = await cardIn('flipper-v2-classic-4k-partial.nfc');
    const count = (pattern) => image.blocks.filter((block) => pattern.test(block)).length;
    expect([count(/^[^?]+$/), count(/^\?+$/)]).toEqual([18, 235]);
    expect(report(image).sectors[4].values).toMatchObject([
      { block: 16, value: 19600 },
      { block: 17, value: 19600 },
    ]);
  });

  test('a 1K card saved at the size of a 4K is a 1K', async () => {
    const padded = Buffer.concat([readFileSync(join(samples, 'proxmark-classic-1k.bin'))], 4096);
    expect((await openCardBytes(padded, 'dump')).cards).toEqual([await cardIn('proxmark-classic-1k.bin')]);
  });
});

test.each([
  [`+Sector: 1\n${'0'.repeat(32)}\n`, 'sector 1 lacks'],
  ['+Sector: 1\n*\n+Sector: 1\n*', 'two dumps joined'],
  ['+Sector: 40\n*', 'no Classic has a sector 40'],
  [`${'0'.repeat(32)}\n`.repeat(63), 'has 63 blocks'],
  ['{"FileType":"mfcard","blocks":{"0":"12"}}', 'block 0 is not 16 bytes'],
  ['\0'.repeat(192), 'not a card dump'],
])('bad dump %# is refused with its cause', (text, reason) =>
  expect(openCardBytes(Buffer.from(text), 'dump')).rejects.toThrow(reason),
);
