import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { asciiBytes, fromHex, toHex, xor } from '../../../shared/bytes';
import { TESS } from '../../../shared/testing/holders';
import { starter, TESS_WITH_EVERYTHING, UID } from '../../../shared/testing/people';
import { diversify } from '../../crypto/an10922';
import { cardKey, withVersion } from '../../crypto/card-key';
import { checkValue, weaknessOf } from '../../keys/master-keys';
import { blank } from '../../testing/bench';
import { CLERK, failing, liveWindow, OWN_SCHEME, windowOn } from '../../testing/live';
import { homePath } from '../data/home';

const [A, B, C] = [
  '8F3A61D2C47B09E5B2169CF8035DA74E',
  '27C9E04B5A8D13F6790E42BD6C81F35A',
  'D41E7790AB3C58F20F6BE3A9C2854D17',
];
const component = (role, of, hex, check = '', aes = false) => ({ role, of, hex, check, aes });
const holder = { ...TESS, pin: '4821' };
const another = () => blank('ev1-4k', { uid: '04000000000002' });

describe('master keys', () => {
  test('check values are the ones that others quote', () => {
    expect([
      checkValue(fromHex('0123456789ABCDEFFEDCBA9876543210')),
      checkValue(new Uint8Array(16), 'aes'),
    ]).toEqual(['08D7B4', '66E94B']);
  });

  test.each([
    ['01'.repeat(16), 'factory'],
    [toHex(asciiBytes('practice-writ-00')), 'practice'],
    ['00112233445566778899AABBCCDDEEFF', 'published example'],
    [A.slice(0, 16).repeat(2), 'single DES'],
    [`${A.slice(0, 16)}FE01FE01FE01FE01`, 'weak DES'],
    ['A0A1A2A3A4A5A6A7A8A9AAABACADAEAF', 'pattern'],
    [toHex(asciiBytes('Exampleshire2026')), 'phrase'],
  ])('%s is refused', (hex, reason) => expect(weaknessOf(fromHex(hex))).toContain(reason));

  test('three components make the key that cards are given', async () => {
    const { ask, issue } = await liveWindow();
    await expect(ask('keys.addComponent', component('write', 1, A))).rejects.toThrow('two or three');
    await expect(ask('keys.addComponent', component('write', 3, A, '000000'))).rejects.toThrow(
      'does not give this check value',
    );
    await ask(
      'keys.addComponent',
      component('write', 3, A.toLowerCase().replace(/..../g, '$& '), checkValue(fromHex(A))),
    );
    await expect(ask('keys.addComponent', component('write', 3, A))).rejects.toThrow('entered already');
    await expect(ask('keys.addComponent', component('write', 3, '00'.repeat(16)))).rejects.toThrow(
      'This component is the factory key',
    );
    await ask('keys.addComponent', component('write', 3, B));
    await expect(ask('keys.store', { systemId: '' })).rejects.toThrow('Finish making each key');
    await ask('keys.addComponent', component('write', 3, C));
    await expect(ask('keys.store', { systemId: '' })).rejects.toThrow('all four');
    await ask('keys.generate', ['card', 'application', 'pin']);
    const master = [A, B, C].map(fromHex).reduce(xor);
    expect((await ask('keys.store', { systemId: 'AB' })).versions[0]).toMatchObject({
      version: 2,
      checks: { write: checkValue(master) },
    });

    const card = blank();
    await issue(card, holder);
    const expected = withVersion(diversify(cardKey('3des', master), fromHex(`${UID}1101F4014142`)), 2);
    expect(card.state.applications[0].keys[1]).toEqual({ bytes: toHex(expected.bytes), version: 2 });
  });

  test('sound components that add up to a practice key are refused', async () => {
    const { ask } = await liveWindow();
    await ask('keys.addComponent', component('card', 2, A));
    await expect(
      ask('keys.addComponent', component('card', 2, toHex(xor(fromHex(A), asciiBytes('practice-card-01'))))),
    ).rejects.toThrow('practice key');
    expect((await ask('keys.view')).pending).toEqual({});
  });

  test('a card begun under one key version and scheme version is finished and opened under the next', async () => {
    const { ask, issue, lay } = await liveWindow();
    const card = blank();
    await expect(issue(failing(card, 60), TESS_WITH_EVERYTHING)).rejects.toMatchObject({
      cardState: 'half-written',
    });
    await ask('keys.generate', ['card', 'application', 'write', 'pin']);
    await ask('keys.store', { systemId: 'NEXT' });
    const [scheme] = (await ask('app.view')).schemes;
    const confirmed = scheme.services.slice(2).map(({ id }) => `remove:${id}`);
    await ask('scheme.publish', {
      ...scheme,
      services: scheme.services.slice(0, 2),
      reviewed: { confirmed },
    });

    await lay(card);
    expect((await ask('desk.finish', { testCard: false })).card.scheme).toEqual(scheme);
    expect(JSON.stringify(await ask('inspect.withPin', '4821'))).toContain(toHex(asciiBytes(TESS.postcode)));
    const next = another();
    await issue(next, holder);
    expect([card, next].map(({ state }) => state.cardLevel.keys[0].version)).toEqual([1, 2]);
    expect(
      (await ask('scheme.versions', scheme.id)).map(({ scheme: { version }, cards }) => [version, cards]),
    ).toEqual([
      [2, 1],
      [1, 1],
    ]);
  });

  test('a service under its own key is refused, with the card untouched, until it has one', async () => {
    const { ask, issue } = await liveWindow({
      ...OWN_SCHEME,
      services: starter.services.with(4, { ...starter.services[4], usid: '8001' }),
    });
    const card = blank();
    await expect(issue(card, TESS_WITH_EVERYTHING)).rejects.toMatchObject({
      code: 'no-live-keys',
      cardState: 'unchanged',
    });
    await ask('keys.generate', ['service:8001']);
    expect((await ask('keys.store', { systemId: '' })).versions).toHaveLength(1);
    expect(await issue(card, TESS_WITH_EVERYTHING)).toMatchObject({ outcome: 'issued' });
  });

  test.each(['3des', 'aes'])(
    'a supplier’s %s card key, and its settings, are left alone',
    async (keyType) => {
      const { ask, issue } = await liveWindow({ ...OWN_SCHEME, cardKey: 'supplier' });
      const card = blank();
      Object.assign(card.state.cardLevel, { keyType, keySettings: 0x01, keys: [{ bytes: A, version: 0 }] });
      const before = structuredClone(card.state.cardLevel);
      await expect(issue(another(), holder)).rejects.toThrow('transport key has not been entered');
      await ask('keys.addComponent', component('transport', 1, A, '', keyType === 'aes'));
      await ask('keys.store', { systemId: '' });
      await expect(issue(another(), holder)).rejects.toThrow('does not have the supplier’s transport key');
      await expect(issue(failing(card, 50), holder)).rejects.toMatchObject({ cardState: 'half-written' });
      expect(await issue(card, holder)).toMatchObject({ outcome: 'finished', provedKeys: 6 });
      expect(card.state.cardLevel).toEqual(before);
    },
  );

  test('a sealed export sets up a second desk, brings it new versions, and replaces a lost vault', async () => {
    const first = await liveWindow();
    await first.issue(blank(), holder);
    const passphrase = 'thimble harbour juniper';
    const exported = async () => ({
      file: first.upload(await first.ask('keys.export', { passphrase })),
      passphrase,
    });

    const second = await windowOn();
    await expect(
      second.ask('setup.begin', { ...CLERK, keys: { ...(await exported()), passphrase: 'wrong' } }),
    ).rejects.toThrow('did not open');
    await second.ask('setup.begin', { ...CLERK, keys: await exported() });
    await first.ask('keys.generate', ['card', 'application', 'write', 'pin']);
    const { versions } = await first.ask('keys.store', { systemId: '' });
    const keys = await exported();
    expect((await second.ask('keys.import', keys)).versions).toEqual(versions);
    await expect((await liveWindow()).ask('keys.import', keys)).rejects.toThrow(
      'already has other keys as version 1',
    );

    await first.ask('session.signOut');
    rmSync(homePath.vault(first.home));
    await expect(first.ask('setup.begin', CLERK)).rejects.toThrow('a register here without its vault');
    await first.ask('setup.begin', { ...CLERK, keys });
    expect(await first.ask('cards.latest', 'issued')).toHaveLength(1);
  });
});
