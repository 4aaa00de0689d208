import { describe, expect, test } from 'vitest';
import { TESS } from '../../../shared/testing/holders';
import { example, variantOf } from '../../../shared/testing/people';
import { blank, chipNumber, issue, memoryIssuer } from '../../testing/bench';
import { liveWindow, OWN_SCHEME, windowOn } from '../../testing/live';
import { publish, schemeById } from './published';

const holder = { ...TESS, pin: '4821' };

describe('schemes', () => {
  test('publishing makes versions, and needs a name of its own and a change', async () => {
    const { ask, upload } = await windowOn();
    await expect(ask('scheme.publish', example)).rejects.toThrow('name of its own');
    const first = await ask('scheme.publish', { ...example, name: 'Ynys Môn card' });
    expect(first).toMatchObject({ id: 'ynys-mon-card', version: 1 });
    await expect(ask('scheme.publish', first)).rejects.toThrow('Nothing has changed');
    const second = await ask('scheme.publish', { ...first, validityMonths: 12 });
    expect([second.version, (await ask('scheme.publish', first)).version]).toEqual([2, 3]);
    expect(await ask('scheme.import', upload(await ask('scheme.export', second)))).toEqual(second);
    await expect(
      ask('scheme.import', { name: 'big.json', bytes: new Uint8Array(2 ** 20 + 1) }),
    ).rejects.toThrow('1 MB');
  });

  test('a range whose numbers have all been given is pointed out', async () => {
    const { ask, issue } = await liveWindow();
    const {
      scheme,
      holder: { cardNumber },
    } = (await issue(blank(), holder)).card;
    const draft = { ...scheme, numbers: { ...scheme.numbers, last: cardNumber } };
    expect((await ask('scheme.review', scheme)).isOutOfNumbers).toBe(false);
    expect((await ask('scheme.review', draft)).isOutOfNumbers).toBe(true);
  });

  test('a card is not written under a version that the clerk has not seen', async () => {
    const { ask, lay } = await liveWindow();
    const [scheme] = (await ask('app.view')).schemes;
    const { schemeVersion } = await ask('desk.preview', { scheme: scheme.id, holder });
    await ask('scheme.publish', { ...scheme, validityMonths: 12 });
    await lay(blank());
    await expect(
      ask('desk.issue', { scheme: scheme.id, schemeVersion, holder, testCard: false }),
    ).rejects.toThrow('The scheme was changed');
  });

  test('room kept for ITSO is kept', async () => {
    const { issue } = await liveWindow({ ...OWN_SCHEME, keepItsoRoom: true });
    await expect(issue(blank('ev1-2k'), holder)).rejects.toThrow('counting the room kept for ITSO');
    expect(await issue(blank(), holder)).toMatchObject({ outcome: 'issued' });
  });
});

describe('publishing over cards in use', () => {
  const without = (scheme, id) => ({
    ...scheme,
    services: scheme.services.filter((service) => service.id !== id),
  });
  const confirming = (draft, ...confirmed) => ({ ...draft, reviewed: { confirmed } });

  test('counts the cards that hold a service, and removes it only once that is confirmed', async () => {
    const { ask, issue } = await liveWindow();
    const [scheme] = (await ask('app.view')).schemes;
    const library = (DF01) => ({ ...holder, services: { library: { DF01 } } });
    await issue(chipNumber(1), library('L1'));
    await issue(chipNumber(2), holder);
    const { card } = await issue(chipNumber(3), library('L3'));
    await ask('cards.cancel', { id: card.id, reason: 'lost' });

    const draft = without(without(scheme, 'library'), 'leisure');
    const { inUse, touched, changes } = await ask('scheme.review', draft);
    expect([inUse.cards, touched.cards]).toEqual([2, 1]);
    expect(changes.map(({ where, reach, confirm }) => [where, reach.cards, confirm?.key])).toEqual([
      ['Library', 1, 'remove:library'],
      ['Leisure', 0, undefined],
    ]);
    await expect(ask('scheme.publish', draft)).rejects.toThrow('Remove Library (1 card)');
    await expect(ask('scheme.publish', confirming(draft, 'remove:leisure'))).rejects.toThrow(
      'Remove Library',
    );
    // A file from elsewhere would take its place at the desk.
    await expect(ask('scheme.publish', { ...draft, id: 'other', name: 'Other' })).rejects.toThrow(
      'Remove Library',
    );
    await ask('scheme.publish', confirming(draft, 'remove:library'));
    expect(JSON.stringify(await ask('audit.list', { filter: {} }))).toContain(
      'version 2. Confirmed: Remove Library (1 card)',
    );

    const stale = { ...scheme, reviewed: { over: 1, confirmed: [] } };
    await expect(ask('scheme.publish', stale)).rejects.toMatchObject({ code: 'conflict' });
  });

  test('people waiting in a batch count too', async () => {
    const issuer = await memoryIssuer();
    const scheme = await publish(issuer, { ...example, name: 'Ours' });
    const people = Array.from({ length: 1002 }, (_, n) => ({
      details: { ...TESS, services: n ? { library: { DF01: `L${n}` } } : {} },
    }));
    await issuer.register.batches.create('Year 7', scheme, people, 0, issuer.actor());
    await expect(publish(issuer, without(scheme, 'library'))).rejects.toThrow('(0 cards, 1,001 waiting)');
  });

  test('a PIN item is not made free unasked: from a built-in scheme, by going back, or by adding it again', async () => {
    const issuer = await memoryIssuer();
    const postcode = (scheme, storage) =>
      variantOf(scheme, ({ services: [{ items }] }) =>
        storage ? (items.at(-1).storage = storage) : items.pop(),
      );
    const refused = (draft) => expect(publish(issuer, draft)).rejects.toThrow('Let anyone read “Postcode”');
    await refused(postcode(OWN_SCHEME, 'own-file'));
    const free = await publish(issuer, postcode(OWN_SCHEME, 'own-file'), { confirmed: ['free:ccda:DF57'] });
    await publish(issuer, postcode(free, 'pin'));
    await refused(free);
    await publish(issuer, postcode(free));
    await refused(free);
  });

  test('placeholders are refused, but a scheme that was stored with them still issues', async () => {
    const issuer = await memoryIssuer();
    const old = variantOf({ ...example, id: 'old', name: 'Old' }, ({ services, face }) => {
      services[1].label = 'New service';
      Object.assign(face, { ink: face.background, letter: 'Hello {forename}' });
    });
    await expect(publish(issuer, old)).rejects.toThrow(/Library, label on the chip.*Lettering.*\{forename\}/);
    await issuer.register.schemes.publish(old, issuer.actor());
    expect(await issue(issuer, blank(), await schemeById(issuer, 'old'), TESS)).toMatchObject({
      outcome: 'issued',
    });
  });
});
