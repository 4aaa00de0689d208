// Blanks and readers as they come.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { asciiBytes, fromHex, fromWire, hexNumber, toHex } from '../../../shared/bytes';
import { Ins } from '../../../shared/card/commands';
import { originalityOf } from '../../../shared/card/originality';
import { reportOn } from '../../../shared/inspect/report';
import { FREDERICK, TESS } from '../../../shared/testing/holders';
import { example, starter, TODAY, UID } from '../../../shared/testing/people';
import { cardKey, withVersion } from '../../crypto/card-key';
import { intercept } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { SimulatedCard } from '../../simulator/simulated-card';
import { factoryState } from '../../simulator/state';
import { amend, blank, issue, issuedCard, memoryIssuer, requestFor } from '../../testing/bench';
import { material } from '../../testing/material';
import { verifyCard } from '../checking/verify';
import { inspectAtDesk, inspectCard } from '../inspect/inspect';
import { amendCard } from './amend';
import { issueCard } from './issue';

const altering = (card, alter) =>
  intercept(tapSimulated(card), async (apdu, send) => alter(apdu, () => send(apdu)));
const issueOver = async (link, issuer, more) =>
  issueCard(issuer ?? (await memoryIssuer()), link, { ...requestFor(example, FREDERICK), ...more });
const reportOver = async (link) => reportOn(await inspectCard(link), { today: TODAY, schemes: [] });
const stating = (hardware) =>
  altering(blank(), async (apdu, send) => {
    const reply = await send();
    return apdu[1] === Ins.GetVersion ? fromHex(`${hardware}91AF`) : reply;
  });

test('an all-zero AES card key is replaced, at whichever exchange the card is removed', async () => {
  const { card: usual } = await issuedCard(example, FREDERICK);
  for (let exchange = 8; exchange < 26; exchange++) {
    const [issuer, card] = [await memoryIssuer(), new SimulatedCard(factoryState('ev1-4k', UID, 'aes'))];
    await expect(issue(issuer, card, example, FREDERICK, { exchange, when: 'after' })).rejects.toMatchObject({
      code: 'card-lost',
    });
    await issue(issuer, card, example, FREDERICK);
    expect(card.state).toEqual(usual.state);
  }
});

test.each(['3des', 'aes'])(
  'a supplier’s %s transport key is taken over only where the scheme says so',
  async (type) => {
    // Its version is the same as ours, which must not be taken to mean that it is ours.
    const transportKey = withVersion(cardKey(type, asciiBytes('supplier’s key 1')), 1);
    const practice = await memoryIssuer();
    const [issuer, card] = [
      { ...practice, practice: false, keyring: { ...practice.keyring, transportKey } },
      blank(),
    ];
    Object.assign(card.state.cardLevel, {
      keyType: type,
      keys: [{ bytes: toHex(transportKey.bytes), version: 1 }],
    });
    await expect(issue(issuer, card, example, FREDERICK)).rejects.toThrow('not set to take it over');
    await issue(issuer, card, { ...example, cardKey: 'taken-over' }, FREDERICK);
    expect(card.state).toEqual((await issuedCard(example, FREDERICK)).card.state);
  },
);

describe('a reader that reverses the UID', () => {
  const backwards = fromWire(fromHex(UID));
  const reversing = (card) =>
    altering(card, (apdu, send) => (apdu[0] === 0xff ? fromHex(`${backwards}9000`) : send()));

  test('issues the same card as any other', async () => {
    const card = blank();
    expect((await issueOver(reversing(card))).card.uid).toBe(UID);
    expect(card.state).toEqual((await issuedCard(example, FREDERICK)).card.state);
  });

  test('issued cards that are keyed backwards, which still work on every reader', async () => {
    const holder = { ...TESS, pin: '4821' };
    const { issuer, card } = await issuedCard(starter, holder, blank('ev1-4k', { uid: backwards }));
    card.state.uid = UID;
    await amendCard(issuer, reversing(card), { input: { ...holder, surname: 'Newname' } });
    await amend(issuer, card, { ...holder, pin: '9753', services: { leisure: {} } });
    expect((await inspectAtDesk(issuer, tapSimulated(card), '9753')).verification.verdict).toBe('genuine');
  });
});

test.each(['910B', '911C', '91CA', '917E', '6F00'])(
  'GetVersion that is answered with %s is asked again',
  async (status) => {
    const interrupted = (times) => {
      const card = blank();
      return altering(card, (apdu, send) =>
        apdu[1] === Ins.AdditionalFrame && times-- > 0 ? (card.reset(), fromHex(status)) : send(),
      );
    };
    expect((await issueOver(interrupted(2))).outcome).toBe('issued');
    if (!status.startsWith('91')) return;
    await expect(issueOver(interrupted(99))).rejects.toMatchObject({
      code: 'card-lost',
      message: expect.stringContaining('interrupted'),
    });
  },
);

test.each([
  ['04010122001C05', 'DESFire EV2 XL 16K', true],
  ['04010122001E05', 'DESFire EV2 XL 32K', true],
  ['04010133001C05', 'DESFire EV3 16K', true],
  ['04810043011A05', 'DESFire EV3 on a secure element'],
  ['04810042001805', 'DESFire EV2 on a secure element'],
  ['04910162011A05', 'Java Card'],
  ['04040230001105', 'NTAG 424 DNA'],
  ['04080130001305', 'DESFire Light'],
  ['04020111001805', 'MIFARE Plus'],
  ['04010177001805', '04 01 01 77 00 18 05'],
])('%s is named as %s, and Inspect and the desk agree on it', async (hardware, name, usable = false) => {
  const { product, summary } = await reportOver(stating(hardware));
  const refusal = await issueOver(stating(hardware)).then(
    () => undefined,
    ({ message }) => message,
  );
  expect(product).toContain(name);
  expect([summary.verdict, refusal]).toEqual(usable ? ['blank', undefined] : ['unusable', summary.advice]);
});

test.each([
  ['a random UID', (state) => (state.randomUid = true)],
  ['frozen key settings', (state) => (state.cardLevel.keySettings = 0x07)],
])('Inspect does not promise a blank with %s', async (_, change) => {
  const card = blank();
  change(card.state);
  expect((await reportOver(tapSimulated(card))).summary.verdict).toBe('unusable');
});

test('a Java Card is known by its ATR', async () => {
  const link = {
    ...altering(blank(), () => fromHex('6E00')),
    atr: `3B8A8001${toHex(asciiBytes('JCOP41V221'))}7F`,
  };
  await expect(issueOver(link)).rejects.toThrow('This is a Java Card');
});

describe('the originality signature', () => {
  const vectors = material('vectors/originality.json');
  const signed = (uid, signature) => new SimulatedCard({ ...factoryState('ev2-4k', uid), signature });

  test.runIf(vectors)('of every published chip is good, and bad with one bit changed', () => {
    const { signatures } = JSON.parse(readFileSync(vectors, 'utf8'));
    const flipped = (hex) => hex.slice(0, -2) + hexNumber(parseInt(hex.slice(-2), 16) ^ 1);
    expect(signatures.length).toBeGreaterThan(10);
    for (const { uid, signature } of signatures)
      expect(
        [
          { uid, signature },
          { uid: flipped(uid), signature },
          { uid, signature: flipped(signature) },
        ].map(originalityOf),
      ).toEqual(['good', 'bad', 'bad']);
  });

  test('cannot be made up for a UID of zeros', () => {
    const x = 'B304DC4C615F5326FE9383DDEC9AA892DF3A57FA7FFB3276192BC0EA';
    expect(originalityOf({ uid: '00'.repeat(7), signature: x + x })).toBe('bad');
  });

  test.each([
    [
      'good',
      'B2769F8DDB575AEA2A680ADCA8FFED4FAB81A1E9908E2B82FE0FABB697BBD9B23835C416970E75768F12902ACA491349E94E6589EAF4F508',
    ],
    ['bad', '00'.repeat(56)],
    ['none', undefined],
  ])('is %s to Inspect, to the desk before it writes, and to verify', async (originality, signature) => {
    const [issuer, card, warnedAt] = [await memoryIssuer(), signed('042A41CAE45380', signature), []];
    expect(await reportOver(tapSimulated(card))).toMatchObject({ originality });
    const onBadSignature = () => warnedAt.push(card.state.applications.length);
    expect(await issueOver(tapSimulated(card), issuer, { onBadSignature })).toMatchObject({ originality });
    expect(warnedAt).toEqual(originality === 'bad' ? [0] : []);
    expect(await verifyCard(issuer, tapSimulated(card))).toMatchObject({ verdict: 'genuine', originality });
  });
});
