import { describe, expect, test } from 'vitest';
import { asciiBytes, fromHex, toHex } from '../../../shared/bytes';
import { Ins } from '../../../shared/card/commands';
import { CAUTIOUS } from '../../../shared/card/memory';
import {
  example,
  FREDERICK,
  imageOf,
  starter,
  TESS,
  TESS_WITH_EVERYTHING,
  UID,
  variantOf,
  withAesParking,
} from '../../../shared/testing/people';
import { cardKey } from '../../crypto/card-key';
import { PRACTICE_KEYRING } from '../../keys/keyring';
import { derivePinKeys } from '../../keys/pin-keys';
import { intercept } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { addItso } from '../../simulator/itso';
import { newApplication } from '../../simulator/state';
import { blank, driverFor, issue, issuedCard, memoryIssuer, requestFor } from '../../testing/bench';
import { finishCard, issueCard } from './issue';

const application = (card, aid) => card.state.applications.find((found) => found.aid === aid);

async function commandsSent(card, scheme, input) {
  const sent = [];
  const link = intercept(tapSimulated(card), (apdu, send) => (sent.push(apdu), send(apdu)));
  await issueCard(await memoryIssuer(), link, requestFor(scheme, input));
  return sent;
}

describe('issuing', () => {
  test.each(['d40', 'ev1-4k', 'ev1-8k', 'ev2-4k', 'ev3-8k'])(
    'a %s ends up holding the laid-out image',
    async (chip) => {
      const { card } = await issuedCard(
        starter,
        { ...TESS_WITH_EVERYTHING, cardNumber: FREDERICK.cardNumber, expiry: FREDERICK.expiry },
        blank(chip),
      );
      const wanted = imageOf(starter, TESS_WITH_EVERYTHING, chip).applications;
      expect(card.state.applications).toHaveLength(wanted.length);
      for (const { aid, files } of wanted) {
        expect(application(card, aid).files).toEqual(
          files.map(({ id, settings, content }) => ({ id, settings, data: content.data })),
        );
      }
    },
  );

  test('every key slot is changed, each to a key of its own', async () => {
    const { card } = await issuedCard(withAesParking, TESS_WITH_EVERYTHING);
    const levels = [card.state.cardLevel, ...card.state.applications];
    const keys = levels.flatMap((level) => level.keys);
    expect(new Set(keys.map(({ bytes }) => bytes)).size).toBe(15);
    expect(new Set(keys.map(({ version }) => version))).toEqual(new Set([1]));
    expect(new Set(levels.map(({ keySettings }) => keySettings))).toEqual(new Set([0x0b]));
    expect(application(card, 'F40111').keys[1].bytes).toBe('5814FA20FA90E6716F0EFA981050E705');
    expect(application(card, 'F4011C').keyType).toBe('aes');
  });

  test('the address opens to the holder’s PIN, and not to its neighbour', async () => {
    const driver = driverFor((await issuedCard(starter, TESS_WITH_EVERYTHING)).card);
    const pinKey = (pin) => derivePinKeys(PRACTICE_KEYRING.sets[0], UID, pin)['3des'];
    await driver.selectApplication('F40111');
    await expect(driver.readData(3, 0, 0)).rejects.toThrow('right key');
    await expect(driver.authenticate(2, pinKey('4820'))).rejects.toThrow('right key');
    await driver.authenticate(2, pinKey('4821'));
    expect(await driver.readData(3, 2, 7)).toEqual(asciiBytes('ZZ1 1ZZ'));
  });

  test('the example takes at most 84 exchanges, in frames that any reader carries', async () => {
    const sent = await commandsSent(blank(), example, FREDERICK);
    expect(sent.length).toBeLessThanOrEqual(84);
    expect(Math.max(...sent.map((apdu) => apdu[4]))).toBe(49);
  });

  test('services are written first, and the card number last', async () => {
    const sent = await commandsSent(blank(), example, {
      ...FREDERICK,
      services: { library: { DF01: 'L1' } },
    });
    const selected = sent.filter((apdu) => apdu[1] === Ins.SelectApplication).map((apdu) => apdu[5]);
    expect(selected).toEqual([0x00, 0x14, 0x11, 0x10]);
    expect(toHex(sent.findLast((apdu) => [Ins.WriteData, Ins.WriteRecord].includes(apdu[1])))).toContain(
      `0901${FREDERICK.cardNumber}`,
    );
  });

  test.each(['d40', 'ev1-4k'])('ITSO on a %s is left exactly as it was', async (chip) => {
    const card = blank(chip);
    const itso = structuredClone(addItso(card.state).applications[0]);
    await issuedCard(example, FREDERICK, card);
    expect(application(card, 'A00216')).toEqual(itso);
  });

  test('a card that hides its applications, or was left inside one, is still issued', async () => {
    const card = blank();
    addItso(card.state).cardLevel.keySettings = 0x09;
    const link = tapSimulated(card);
    await link.exchange(fromHex('905A0000031602A000'));
    expect(await issueCard(await memoryIssuer(), link, requestFor(example, FREDERICK))).toMatchObject({
      outcome: 'issued',
    });
  });

  test('a byte that does not read back is no success, and the next tap fixes it', async () => {
    for (const ins of [Ins.WriteData, Ins.WriteRecord]) {
      const [issuer, card] = [await memoryIssuer(), blank()];
      const noisy = intercept(tapSimulated(card), (apdu, send) =>
        send(apdu[1] === ins ? apdu.with(12, apdu[12] ^ 1) : apdu),
      );
      await expect(issueCard(issuer, noisy, requestFor(example, FREDERICK))).rejects.toMatchObject({
        message: expect.stringContaining('did not read back'),
        cardState: 'half-written',
      });
      expect((await issuer.register.cards.byUid(UID)).status).toBe('writing');
      await finishCard(issuer, tapSimulated(card));
      expect(card.state).toEqual((await issuedCard(example, FREDERICK)).card.state);
    }
  });

  test('a key that the card did not really take is no success', async () => {
    const deaf = intercept(tapSimulated(blank()), async (apdu, send) =>
      apdu[1] === Ins.ChangeKey && apdu[5] === 1 ? fromHex('9100') : send(apdu),
    );
    await expect(issueCard(await memoryIssuer(), deaf, requestFor(example, FREDERICK))).rejects.toThrow(
      'Key 1 of F40111',
    );
  });

  test('asking again for an issued card checks it and writes nothing', async () => {
    const { issuer, card } = await issuedCard(starter, TESS_WITH_EVERYTHING);
    const before = structuredClone(card.state);
    expect(await issue(issuer, card, starter, TESS_WITH_EVERYTHING)).toMatchObject({
      outcome: 'checked',
      provedKeys: 15,
    });
    expect(card.state).toEqual(before);
  });

  test('a chip whose overheads are the cautious ones still takes what was said to fit', async () => {
    const card = blank('ev1-2k', { memory: CAUTIOUS });
    const { library, leisure } = TESS_WITH_EVERYTHING.services;
    await issuedCard(starter, { ...TESS_WITH_EVERYTHING, services: { library, leisure } }, card);
    expect(card.state.usedMemory).toBeGreaterThan(2200);
  });

  test('a D40 that had lost memory unseen fails in plain words', async () => {
    const card = blank('d40');
    card.state.usedMemory = 3800;
    await expect(issuedCard(example, FREDERICK, card)).rejects.toMatchObject({
      code: 'no-room',
      cardState: 'half-written',
    });
  });
});

describe('card numbers', () => {
  const fresh = (n) => blank('ev1-4k', { uid: `040000000000${toHex([n])}` });
  const numberOf = async (issuing) => (await issuing).card.holder.cardNumber;

  test('come in order from the range, stepping over any that was asked for', async () => {
    const issuer = await memoryIssuer();
    await issue(issuer, fresh(1), example, { ...TESS, cardNumber: '6337100000000002' });
    const first = await issue(issuer, fresh(2), example, TESS);
    expect(first.card.holder).toMatchObject({ cardNumber: '6337100000000001', expiry: '2031-01-15' });
    expect(await numberOf(issue(issuer, fresh(3), example, TESS))).toBe('6337100000000003');
  });

  test('carry a Luhn digit where the scheme says so, and run out', async () => {
    const issuer = await memoryIssuer();
    const scheme = variantOf(
      example,
      (draft) => (draft.numbers = { first: '00000010', last: '00000029', luhn: true }),
    );
    expect([
      await numberOf(issue(issuer, fresh(1), scheme, TESS)),
      await numberOf(issue(issuer, fresh(2), scheme, TESS)),
    ]).toEqual(['00000018', '00000026']);
    await expect(issue(issuer, fresh(3), scheme, TESS)).rejects.toThrow('Every card number');
  });

  test('are not used up by a refused card, nor given again after a chip is blanked', async () => {
    const issuer = await memoryIssuer();
    await expect(issue(issuer, blank('ev1-2k'), starter, TESS_WITH_EVERYTHING)).rejects.toThrow(
      'too little memory',
    );
    expect(await numberOf(issue(issuer, blank(), example, TESS))).toBe('6337100000000001');
    expect(await numberOf(issue(issuer, blank(), example, { ...TESS, forename: 'Other' }))).toBe(
      '6337100000000002',
    );
  });
});

describe('refusing with the card untouched', () => {
  const changed = (change, chip) => async () => {
    const card = blank(chip);
    change(card.state);
    return { card, issuer: await memoryIssuer() };
  };
  const strangeKey = { bytes: toHex(cardKey('3des', asciiBytes('somebody else’s!')).bytes), version: 9 };
  const sevenFiles = variantOf(example, (scheme) => {
    const { items } = scheme.services[0];
    items.push({ tag: 'DF70', name: 'Extra', format: 'ascii', default: 'x' });
    for (const item of items) item.storage = 'own-file';
    scheme.chips = ['ev1-4k'];
  });
  const halfWritten = async () => {
    const [issuer, card] = [await memoryIssuer(), blank()];
    await issue(issuer, card, example, TESS, { exchange: 30, when: 'after' }).catch(() => {});
    return { issuer, card };
  };

  test.each([
    ['too little memory', changed(addItso, 'ev1-2k'), 'no-room'],
    [
      'too little memory beside ITSO on a D40',
      changed(addItso, 'd40'),
      'no-room',
      starter,
      TESS_WITH_EVERYTHING,
    ],
    ['memory lost to deletions', changed((state) => (state.usedMemory = 4000)), 'no-room'],
    ['a random UID', changed((state) => (state.randomUid = true)), 'random-uid'],
    ['an unknown card key', changed((state) => (state.cardLevel.keys = [strangeKey])), 'unknown-card-key'],
    ['frozen key settings', changed((state) => (state.cardLevel.keySettings = 0x07)), 'unsuitable-card'],
    [
      '27 applications',
      changed((state) =>
        state.applications.push(
          ...Array.from({ length: 27 }, (_, n) => newApplication(`0000${toHex([n + 1])}`, 15, 1, '3des')),
        ),
      ),
      'unsuitable-card',
    ],
    ['AES on a D40', changed(() => {}, 'd40'), 'unsuitable-card', withAesParking, TESS_WITH_EVERYTHING],
    ['seven data files on a D40', changed(() => {}, 'd40'), 'unsuitable-card', sevenFiles],
    [
      'another scheme’s application',
      changed((state) => state.applications.push(newApplication('F40114', 15, 1, '3des'))),
      'other-scheme',
    ],
    [
      'another scheme’s key',
      changed(
        (state) =>
          state.applications.push(newApplication('F40110', 11, 2, '3des')) &&
          (state.cardLevel.keys = [strangeKey]),
      ),
      'other-scheme',
    ],
    ['our other scheme', () => issuedCard(starter, TESS_WITH_EVERYTHING), 'other-scheme'],
    ['another holder', () => issuedCard(example, TESS), 'other-holder'],
    ['another holder, half-written', halfWritten, 'other-holder'],
    [
      'another PIN',
      () => issuedCard(starter, TESS_WITH_EVERYTHING),
      'other-holder',
      starter,
      { ...TESS_WITH_EVERYTHING, pin: '9999' },
    ],
    [
      'a holder in another register',
      async () => ({ ...(await issuedCard(example, TESS)), issuer: await memoryIssuer() }),
      'other-holder',
    ],
    [
      'a number in use',
      async () => ({
        ...(await issuedCard(example, FREDERICK)),
        card: blank('d40', { uid: '04000000000001' }),
      }),
      'number-used',
    ],
  ])('%s', async (_, arrange, code, scheme = example, holder = FREDERICK) => {
    const { issuer, card } = await arrange();
    const before = structuredClone(card.state);
    await expect(issue(issuer, card, scheme, holder)).rejects.toMatchObject({ code, cardState: 'unchanged' });
    expect(card.state).toEqual(before);
  });

  test('a Classic is sent nothing at all', async () => {
    const classic = { atr: '3B8F8001804F0CA000000306030001000000006A', exchange: () => expect.unreachable() };
    await expect(
      issueCard(await memoryIssuer(), classic, requestFor(example, FREDERICK)),
    ).rejects.toMatchObject({ code: 'not-desfire' });
  });

  test.each([
    ['a bank card', () => fromHex('6E00'), 'not a DESFire'],
    [
      'a DESFire Light',
      (reply) => (reply[0] === 4 && reply.length === 9 && reply[8] === 0xaf ? reply.with(1, 8) : reply),
      'DESFire Light',
    ],
  ])('%s', async (_, alter, reason) => {
    const link = intercept(tapSimulated(blank()), async (apdu, send) => alter(await send(apdu)));
    await expect(issueCard(await memoryIssuer(), link, requestFor(example, FREDERICK))).rejects.toThrow(
      reason,
    );
  });
});
