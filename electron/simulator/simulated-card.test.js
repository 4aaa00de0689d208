import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { concat, fromHex, toHex } from '../../shared/bytes';
import { Ins } from '../../shared/card/commands';
import { BEST_FIT, totalCost } from '../../shared/card/memory';
import { Status } from '../../shared/card/status';
import { cardKey, factoryKey, KEY_LENGTH } from '../crypto/card-key';
import { Desfire } from '../desfire/desfire';
import { wrap } from '../desfire/frames';
import { intercept } from '../reader/card-link';
import { tapSimulated } from '../reader/simulator-link';
import { blank, driverFor, scratchFolder } from '../testing/bench';
import { openCardFile, readCardFile, writeCardFile } from './card-file';
import { addItso } from './itso';
import { CARD_FORMAT, factoryState } from './state';

const AID = 'F40112';
const counting = (length) => Uint8Array.from({ length }, (_, n) => n * 7 + 1);
const refused = (doing, status) => expect(doing).rejects.toMatchObject({ status });
const send = (card, hex) => toHex(card.exchange(fromHex(hex)));

async function application(card, { type = '3des', settings = 0x0b, command } = {}) {
  const driver = driverFor(card);
  await driver.createApplication(AID, { settings, count: 3, type });
  driver.enter = async (keyNo, key = factoryKey(type)) => {
    await driver.selectApplication(AID);
    await driver.authenticate(keyNo, key, command);
  };
  await driver.enter(0);
  return driver;
}

describe.each([
  ['0A', '3des', Ins.Authenticate],
  ['1A with two keys', '3des', Ins.AuthenticateISO],
  ['1A with three keys', '3k3des', Ins.AuthenticateISO],
  ['AA', 'aes', Ins.AuthenticateAES],
])('after %s', (_, type, command) => {
  const key = (seed) => cardKey(type, counting(KEY_LENGTH[type] + seed).slice(seed), seed);

  test.each([
    ['plain', 0],
    ['maced', 1],
    ['enciphered', 3],
  ])('%s data, records and values make the round trip', async (mode, comms) => {
    const card = await application(blank(), { type, command });
    await card.changeKey(1, key(1), factoryKey(type));
    const access = { comms, rights: '1111' };
    await card.createFile(0, { type: 'standard', ...access, size: 200 });
    await card.createFile(1, { type: 'linear', ...access, recordSize: 70, maxRecords: 2 });
    await card.createFile(
      2,
      { type: 'value', ...access, lower: -50, upper: 50, limitedCreditEnabled: false },
      5,
    );
    await card.enter(1, key(1));
    for (const length of [1, 6, 8, 12, 14, 16, 42, 43, 59, 200]) {
      await card.writeData(0, 200 - length, counting(length), mode);
      expect(await card.readData(0, 200 - length, length, mode)).toEqual(counting(length));
      expect(await card.readData(0, 200 - length, 0, mode)).toEqual(counting(length));
    }
    await card.writeRecord(1, 0, counting(70), mode);
    await card.credit(2, 10, mode);
    await card.debit(2, 40, mode);
    await card.commit();
    expect(await card.readRecords(1, 0, 0, mode)).toEqual(counting(70));
    expect(await card.getValue(2, mode)).toBe(-25);
    expect(toHex(await card.getCardUid())).toBe('04782E21801D80');
  });

  test('ChangeKey needs the old key, and changing one’s own ends the session', async () => {
    const card = await application(blank(), { type, command });
    await refused(card.changeKey(1, key(1), key(2)), Status.integrityError);
    await card.enter(0);
    await card.changeKey(0, key(3));
    await refused(card.deleteFile(0), Status.authenticationError);
    await refused(card.enter(0), Status.authenticationError);
    await card.enter(0, key(3));
    expect(await card.getKeyVersion(0)).toBe(key(3).version);
  });

  test.each([
    ['maced', 1],
    ['enciphered', 3],
  ])('a %s reply that was tampered with is not believed', async (mode, comms) => {
    const simulated = blank();
    await (
      await application(simulated, { type, command })
    ).createFile(0, { type: 'standard', comms, rights: '0000', size: 20 });
    const card = new Desfire(
      intercept(tapSimulated(simulated), async (apdu, next) =>
        (await next(apdu)).map((byte, at) => (apdu[1] === Ins.ReadData && !at ? ~byte : byte)),
      ),
    );
    await card.selectApplication(AID);
    await card.authenticate(0, factoryKey(type), command);
    await expect(card.readData(0, 0, 20, mode)).rejects.toThrow('cannot be trusted');
  });
});

describe('transactions', () => {
  const open = { comms: 0, rights: 'EEEE' };

  test('an abort, an error or a lift loses what was not committed', async () => {
    const simulated = blank();
    const card = await application(simulated);
    await card.createFile(0, { type: 'backup', ...open, size: 2 });
    for (const interruption of [
      () => card.abort(),
      () => card.readData(9, 0, 0).catch(() => {}),
      async () => simulated.reset(),
    ]) {
      await card.selectApplication(AID);
      await card.writeData(0, 0, counting(2));
      await interruption();
      await card.commit();
      expect(simulated.state.applications[0].files[0].data).toBe('0000');
    }
  });

  test('a cyclic file holds one record fewer than it declares', async () => {
    const card = await application(blank());
    await card.createFile(0, { type: 'cyclic', ...open, recordSize: 1, maxRecords: 3 });
    for (const record of [1, 2, 3]) {
      await card.writeRecord(0, 0, Uint8Array.of(record));
      await card.commit();
    }
    expect([...(await card.readRecords(0, 0, 0))]).toEqual([2, 3]);
    expect([...(await card.readRecords(0, 1, 1))]).toEqual([2]);
    await card.clearRecordFile(0);
    await card.commit();
    await refused(card.readRecords(0, 0, 0), Status.boundaryError);
  });

  test('limited credit gives back the last debit, once', async () => {
    const card = await application(blank());
    await card.createFile(
      0,
      { type: 'value', ...open, lower: 0, upper: 100, limitedCreditEnabled: true },
      50,
    );
    await refused(card.debit(0, 51), Status.boundaryError);
    await card.debit(0, 20);
    await card.commit();
    await refused(card.limitedCredit(0, 21), Status.boundaryError);
    await card.limitedCredit(0, 15);
    await card.commit();
    await refused(card.limitedCredit(0, 1), Status.boundaryError);
    expect(await card.getValue(0)).toBe(45);
  });

  test('a debit is noted even where limited credit is off, but cannot be given back', async () => {
    const card = await application(blank());
    await card.createFile(
      0,
      { type: 'value', ...open, lower: 0, upper: 100, limitedCreditEnabled: false },
      50,
    );
    await card.debit(0, 20);
    await card.debit(0, 3);
    await card.commit();
    expect(await card.getFileSettings(0)).toMatchObject({ limitedCredit: 23 });
    await refused(card.limitedCredit(0, 1), Status.permissionDenied);
  });

  test.each([
    [{}, [1, 8]],
    [{ pendingSurvivesAuth: false }, [0, 0]],
  ])('with quirks %j, a write, authenticating again and a commit leave %j', async (quirks, contents) => {
    const card = await application(blank('ev1-4k', quirks));
    await card.createFile(0, { type: 'backup', ...open, size: 2 });
    await card.writeData(0, 0, counting(2));
    await card.authenticate(1, factoryKey('3des'));
    await card.commit();
    expect([...(await card.readData(0, 0, 2))]).toEqual(contents);
  });

  test('a commit with nothing pending is 0C on a D40, and the driver accepts it', async () => {
    expect(send(blank('d40'), '90C7000000')).toBe('910C');
    await expect(driverFor(blank('d40')).commit()).resolves.toBeUndefined();
  });
});

describe('rights', () => {
  test('a change right of F is permanent, and one of E takes a plain command', async () => {
    const card = await application(blank());
    await card.createFile(0, { type: 'standard', comms: 0, rights: 'EEEE', size: 1 });
    await card.changeFileSettings(0, 0, 'EFFF', 'plain');
    await refused(card.changeFileSettings(0, 0, 'EEEE'), Status.permissionDenied);
  });

  test('a right cannot name a key that the application lacks', async () => {
    const card = await application(blank());
    await refused(
      card.createFile(0, { type: 'standard', comms: 0, rights: '3EEE', size: 1 }),
      Status.parameterError,
    );
  });

  test.each([
    [0x1b, 2, 1],
    [0x1b, 1, 0],
    [0xeb, 2, 2],
  ])('with key settings %i, key %i is changed under key %i alone', async (settings, keyNo, changer) => {
    const card = await application(blank(), { settings });
    for (const under of [0, 1, 2].sort((a, b) => (a === changer) - (b === changer))) {
      await card.enter(under);
      const changing = card.changeKey(keyNo, cardKey('3des', counting(16)), factoryKey('3des'));
      await (under === changer
        ? expect(changing).resolves.toBeUndefined()
        : refused(changing, Status.authenticationError));
    }
  });

  test('deleting an application takes a key, and frees no memory', async () => {
    const card = await application(blank());
    const free = await card.freeMemory();
    await card.selectApplication('000000');
    await refused(card.deleteApplication(AID), Status.authenticationError);
    await card.enter(0);
    await card.deleteApplication(AID);
    expect([await card.getApplicationIds(), await card.freeMemory()]).toEqual([[], free]);
  });

  test.each([
    ['d40', '0A', '9100'],
    ['ev1-4k', '0A', '9100'],
    ['ev1-4k', '1A', '91AE'],
  ])('on %s, after %s and an error, a format gives %s', async (chip, command, reply) => {
    const simulated = blank(chip);
    await driverFor(simulated).authenticate(0, factoryKey('3des'), fromHex(command)[0]);
    expect(send(simulated, '90640000010500')).toBe('9140');
    expect(send(simulated, '90FC000000')).toBe(reply);
  });

  test.each([true, false])('whether 0A survives an error can be set: %s', async (legacyAuthSurvivesError) => {
    const simulated = blank('ev1-4k', { legacyAuthSurvivesError });
    await driverFor(simulated).authenticate(0, factoryKey('3des'));
    expect(send(simulated, '90640000010500')).toBe('9140');
    expect(send(simulated, '90FC000000')).toBe(legacyAuthSurvivesError ? '9100' : '91AE');
  });
});

describe('frames', () => {
  test('a D40 lacks the EV1’s commands', () => {
    for (const apdu of ['901A0000010000', '90AA0000010000', '906E000000', '9051000000'])
      expect(send(blank('d40'), apdu)).toBe('911C');
  });

  test('a frame over 54 bytes is refused', async () => {
    const simulated = blank();
    await (
      await application(simulated)
    ).createFile(0, { type: 'standard', comms: 0, rights: 'EEEE', size: 99 });
    const write = (length) =>
      toHex(simulated.exchange(wrap(Ins.WriteData, concat([0, 0, 0, 0, length, 0, 0], counting(length)))));
    expect([write(47), write(48)]).toEqual(['9100', '917E']);
  });

  test('a chain left unfinished spoils the next command', () => {
    const card = blank();
    send(card, '9060000000');
    expect([send(card, '906A000000'), send(card, '906A000000')]).toEqual(['91CA', '9100']);
  });

  test('the first command fixes the framing, and a wrapped one needs its final 00', () => {
    const card = blank();
    expect([send(card, '6400'), send(card, '906A000000')]).toEqual(['0000', '1C']);
    card.reset();
    expect([send(card, '906400000100'), send(card, '6400')]).toEqual(['6700', '6E00']);
  });

  test('no command makes the card throw or leaves it unable to be saved', async () => {
    const card = blank();
    await application(card, { settings: 0x0f });
    const parameters = fc.array(fc.constantFrom(0, 0, 0, 1, 2, 3, 0xee, 0xff), { maxLength: 18 });
    fc.assert(
      fc.property(fc.constantFrom(...Object.values(Ins)), parameters, (ins, bytes) => {
        send(card, '905A0000031201F400');
        expect(card.exchange(wrap(ins, Uint8Array.from(bytes))).at(-2)).toBe(0x91);
      }),
      { seed: 1, numRuns: 5000 },
    );
    expect(CARD_FORMAT.body.safeParse(card.state).error).toBeUndefined();
  });
});

describe('as a file', () => {
  test('each change is saved before it is answered', async () => {
    const path = join(scratchFolder(), 'card.json');
    writeCardFile(path, factoryState('ev1-2k'));
    await application(openCardFile(path));
    expect(readCardFile(path)).toMatchObject({ usedMemory: 128, applications: [{ aid: AID }] });
  });

  test.each([
    ['{"format":"cardwright-simulated-card","formatVersion":99}', 'newer Cardwright'],
    ['{"format":"cardwright-simulated-card","formatVersion":1}', 'not a valid simulated card'],
    ['{"forename":"Tess"}', 'not a Cardwright simulated card'],
    ['{', 'not valid JSON'],
  ])('%s is refused', (text, reason) => {
    const path = join(scratchFolder(), 'card.json');
    writeFileSync(path, text);
    expect(() => openCardFile(path)).toThrow(reason);
  });

  test('the ITSO stand-in costs the standard’s 1760 bytes by the memory rule too', () => {
    const [{ keys, files }] = addItso(factoryState('ev1-4k')).applications;
    expect(totalCost([{ keys: { count: keys.length, type: '3des' }, files }], BEST_FIT)).toBe(1760);
  });
});
