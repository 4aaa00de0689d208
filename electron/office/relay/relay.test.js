import { expect, test } from 'vitest';
import { toHex } from '../../../shared/bytes';
import { DIRECTORY_AID, DirectoryFile } from '../../../shared/citizen/profile';
import { builtInScheme } from '../../../shared/scheme/built-in';
import { schemeSchema } from '../../../shared/scheme/scheme-schema';
import { FREDERICK } from '../../../shared/testing/holders';
import { TESS_WITH_EVERYTHING } from '../../../shared/testing/people';
import { intercept } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { blank, issue, memoryIssuer, requestFor } from '../../testing/bench';
import { OWN_SCHEME } from '../../testing/live';
import { inspectCard } from '../../workstation/inspect/inspect';
import { issueCard } from '../../workstation/issuing/issue';
import { FarReaders } from './far-readers';
import { LentCards } from './lent-cards';

/** Both ends of the relay, with nothing between them. */
function relayTo(card, { lift, tamper = (reply) => reply } = {}) {
  const sent = [];
  const cards = new LentCards(
    async () =>
      intercept(tapSimulated(card, lift), async (apdu, send) =>
        tamper(await send(apdu), apdu, sent.push(apdu)),
      ),
    () => {},
  );
  const relay = { trips: 0, sent, scripts: [] };
  const desk = {
    ...cards,
    tap: (...call) => (relay.trips++, cards.tap(...call)),
    run: (tap, script) => (relay.trips++, relay.scripts.push(script), cards.run(tap, script)),
  };
  return Object.assign(relay, { tap: () => new FarReaders(() => desk).tap('Reader') });
}

const AES = {
  ...OWN_SCHEME,
  services: OWN_SCHEME.services.map((service) =>
    service.key === 'proprietary' ? { ...service, cipher: 'aes' } : service,
  ),
};
const READS = [0xbd, 0xbb];
const SCHEME = builtInScheme('example');

test.each([
  ['d40', 12],
  ['ev1-4k', 12],
  ['ev2-4k', 13],
])(
  'the example card on %s takes %i scripts, and is the card that a desk of its own would write',
  async (chip, trips) => {
    const [far, near] = [blank(chip), blank(chip)];
    const relay = relayTo(far);
    const issued = await issueCard(await memoryIssuer(), await relay.tap(), requestFor(SCHEME, FREDERICK));
    const { exchanges } = await issue(await memoryIssuer(), near, SCHEME, FREDERICK);
    expect([relay.trips, issued.exchanges]).toEqual([trips, exchanges]);
    expect(far.state).toEqual(near.state);
  },
);

test('AES, and a provider’s enciphered and MACed files, are foretold too', async () => {
  const files = ['enciphered', 'maced'].map((comms, at) => ({
    id: 8 + at,
    name: comms,
    type: 'data',
    size: 96,
    comms,
  }));
  const scheme = schemeSchema.parse({
    ...AES,
    chips: ['ev1-4k'],
    services: AES.services.map((service) =>
      service.key === 'proprietary' ? { ...service, files } : service,
    ),
  });
  const relay = relayTo(blank());
  await issueCard(await memoryIssuer(), await relay.tap(), requestFor(scheme, TESS_WITH_EVERYTHING));
  const challenges = relay.sent.filter(([, ins]) => ins === 0x0a || ins === 0xaa).length;
  expect([relay.sent.some(([, ins]) => ins === 0xaa), relay.trips]).toEqual([true, challenges + 4]);
});

test('a file that reads back wrongly stops the script, so the card number is never written', async () => {
  const reads = [];
  await issueCard(
    await memoryIssuer(),
    await relayTo(blank(), {
      tamper: (reply, apdu, n) => (READS.includes(apdu[1]) && reads.push(n), reply),
    }).tap(),
    requestFor(SCHEME, FREDERICK),
  );
  expect(reads.length).toBeGreaterThan(4);
  for (const wrong of reads.slice(0, -1)) {
    const card = blank();
    const relay = relayTo(card, {
      tamper: (reply, _, n) => (n === wrong ? reply.with(0, reply[0] ^ 1) : reply),
    });
    await expect(
      issueCard(await memoryIssuer(), await relay.tap(), requestFor(SCHEME, FREDERICK)),
    ).rejects.toThrow('did not read back');
    expect(relay.sent.slice(wrong).filter(([, ins]) => ins !== 0xaf)).toEqual([]);
    expect(
      JSON.stringify(
        (await inspectCard(tapSimulated(card))).applications
          .find(({ aid }) => aid === DIRECTORY_AID)
          .files.find(({ id }) => id === DirectoryFile.cardNumber)?.content ?? '',
      ),
    ).not.toMatch(/36333337|6337/);
  }
});

test('a desk is not told the answer to a challenge, and cannot pass a card by saying that all went well', async () => {
  const proofs = [];
  const relay = relayTo(blank(), {
    tamper: (reply, apdu) => (
      apdu[1] === 0xaf && apdu[4] === 16 && reply.length === 10 && proofs.push(toHex(reply.slice(0, 8))),
      reply
    ),
  });
  await issueCard(await memoryIssuer(), await relay.tap(), requestFor(SCHEME, FREDERICK));
  const told = relay.scripts
    .flat()
    .flatMap(({ apdu, digest = [] }) => [toHex(apdu), toHex(digest)])
    .join();
  expect([proofs.length, proofs.filter((proof) => told.includes(proof))]).toEqual([8, []]);

  const cards = new LentCards(
    async () => tapSimulated(blank()),
    () => {},
  );
  const liar = {
    ...cards,
    run: async (tap, script) =>
      script.length > 2 ? { replies: script.map(() => [Uint8Array.of(0x91, 0)]) } : cards.run(tap, script),
  };
  await expect(
    issueCard(
      await memoryIssuer(),
      await new FarReaders(() => liar).tap('Reader'),
      requestFor(SCHEME, FREDERICK),
    ),
  ).rejects.toThrow('cannot be trusted');
});

test.each([3, 11, 30, 57, 83])(
  'a card lifted in the middle of a script, at exchange %i, is finished',
  async (exchange) => {
    const [issuer, card, whole] = [await memoryIssuer(), blank(), blank()];
    const write = async (lift) =>
      issueCard(issuer, await relayTo(card, { lift }).tap(), requestFor(SCHEME, FREDERICK));
    await expect(write({ exchange, when: 'after' })).rejects.toMatchObject({ code: 'card-lost' });
    await write();
    await issue(await memoryIssuer(), whole, SCHEME, FREDERICK);
    expect(card.state).toEqual(whole.state);
  },
);
