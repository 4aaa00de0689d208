import { expect, test, vi } from 'vitest';
import { FREDERICK, TESS } from '../../../shared/testing/holders';
import { example, starter, TESS_WITH_EVERYTHING, UID, variantOf } from '../../../shared/testing/people';
import { tapSimulated } from '../../reader/simulator-link';
import { newApplication } from '../../simulator/state';
import { amend, blank, issue, issuedCard, memoryIssuer } from '../../testing/bench';
import { liveWindow } from '../../testing/live';
import { fileOf, setItem } from '../../testing/terminal';
import { finishCard } from '../issuing/issue';
import { verifyCard } from './verify';

const verdictOf = async (issuer, card) => (await verifyCard(issuer, tapSimulated(card))).verdict;
const cancel = async ({ issuer }) =>
  issuer.register.cards.cancel((await issuer.register.cards.byUid(UID)).id, 'stolen', issuer.actor());
const patch =
  (aid, id, from, to) =>
  ({ card }) => {
    const file = fileOf(card, aid, id);
    expect(file.data).toContain(from);
    file.data = file.data.replace(from, to);
  };
const dropKeys = ({ card }) =>
  card.state.applications.forEach(
    (application) => (application.keys = newApplication('', 0, 2, '3des').keys),
  );

test.each([
  ['genuine', 'as issued', () => {}],
  [
    'genuine',
    'with a provider’s item and another address',
    async ({ card }) => (
      await setItem(card, 'F40111', 'DF70', 'x'.repeat(30)),
      setItem(card, 'F40111', 'DF56', '25')
    ),
  ],
  ['cancelled', 'that was stolen', cancel],
  [
    'cancelled',
    'whose holder was erased',
    async ({ issuer }) =>
      issuer.register.holders.erase((await issuer.register.cards.byUid(UID)).holderId, issuer.actor()),
  ],
  [
    'cancelled',
    'that has expired as well',
    async (desk) => (await cancel(desk), (desk.issuer.now = () => new Date('2040-01-01'))),
  ],
  ['genuine', 'on its last day', ({ issuer }) => (issuer.now = () => new Date('2031-05-15T12:00'))],
  ['expired', 'the day after', ({ issuer }) => (issuer.now = () => new Date('2031-05-16T12:00'))],
  ['altered', 'with another surname', ({ card }) => setItem(card, 'F40111', 'DF33', 'Forged')],
  ['altered', 'with another birth date', patch('F40111', 1, '19390516', '19290516')],
  ['altered', 'with another number in CCDA', patch('F40111', 1, '041301', '041302')],
  ['altered', 'with another number in the directory', patch('F40110', 1, '041301', '041302')],
  ['altered', 'with another expiry', patch('F40110', 2, '2031', '2039')],
  ['altered', 'whose index sends the surname elsewhere', patch('F40111', 0, 'DF3301', 'DF3305')],
  ['copy', 'with the same UID and no keys', dropKeys],
  ['copy', 'on another chip', (desk) => (dropKeys(desk), (desk.card.state.uid = '04000000000001'))],
  ['copy', 'on another chip, keys and all', ({ card }) => (card.state.uid = '04000000000001')],
  ['copy', 'with a random UID', ({ card }) => (card.state.randomUid = true)],
  ['foreign', 'of another scheme', (desk) => (dropKeys(desk), patch('F40110', 1, '633710', '999999')(desk))],
  ['foreign', 'that has been emptied', ({ card }) => (card.state.applications = [])],
  ['unproved', 'from another register', async (desk) => (desk.issuer = await memoryIssuer())],
  [
    'unproved',
    'under keys that this desk lacks',
    ({ issuer }) =>
      (issuer.keyring = { ...issuer.keyring, sets: [{ ...issuer.keyring.sets[0], version: 2 }] }),
  ],
  ['unproved', 'with nobody signed in', (desk) => (desk.issuer = undefined)],
])('%s: a card %s', async (verdict, _, arrange) => {
  const desk = await issuedCard(example, FREDERICK);
  await arrange(desk);
  const before = structuredClone(desk.card.state);
  expect([await verdictOf(desk.issuer, desk.card), desk.card.state]).toEqual([verdict, before]);
});

test('a half-issued card is never genuine, and a half-changed one never altered', async () => {
  const [issuer, card] = [await memoryIssuer(), blank()];
  await issue(issuer, card, example, FREDERICK, { exchange: 84, when: 'after' }).catch(() => {});
  expect(await verdictOf(issuer, card)).toBe('unproved');
  await finishCard(issuer, tapSimulated(card));
  for (let exchange = 14; exchange < 45; exchange += 3) {
    const surname = String.fromCharCode(65 + (exchange % 26)).repeat(80);
    await amend(issuer, card, { ...FREDERICK, surname }, { exchange, when: 'after' }).catch(() => {});
    expect(['genuine', 'unproved']).toContain(await verdictOf(issuer, card));
    await amend(issuer, card, { ...FREDERICK, surname });
    expect(await verdictOf(issuer, card)).toBe('genuine');
  }
});

test('a service whose application has gone is not listed', async () => {
  const { issuer, card } = await issuedCard(starter, TESS_WITH_EVERYTHING);
  card.state.applications = card.state.applications.filter(({ aid }) => aid !== 'F40114');
  expect((await verifyCard(issuer, tapSimulated(card))).services).toEqual(['Leisure', 'Parking']);
});

test('the desk doubts an altered card, or a copy with its UID, as it is presented', async () => {
  const [window, card] = [await liveWindow(), blank()];
  await window.issue(card, TESS_WITH_EVERYTHING);
  const doubt = async () => {
    await window.lay(undefined);
    await window.lay(card);
    return (await window.ask('station.view')).card.doubt?.verdict;
  };
  expect(await doubt()).toBeUndefined();
  await setItem(card, 'F40111', 'DF33', 'Forged');
  expect(await doubt()).toBe('altered');
  dropKeys({ card });
  expect(await doubt()).toBe('copy');
});

test('a name with accents, or a birth date behind the PIN, is not taken for altered', async () => {
  const scheme = variantOf(starter, ({ services: [ccda] }) => (ccda.items[3].storage = 'pin'));
  const { issuer, card } = await issuedCard(scheme, { ...TESS, forename: 'Zoë', pin: '4821' });
  expect(await verdictOf(issuer, card)).toBe('genuine');
});

test.each(['ev1-4k', 'ev3-4k'])(
  'a service point judges an %s within 16 exchanges of its being presented',
  async (chip) => {
    const window = await liveWindow();
    const [card, photo] = [blank(chip), 'data:image/jpeg;base64,AAAA'];
    const { holderId } = (await window.issue(card, TESS_WITH_EVERYTHING)).card;
    await window.ask('holders.setPhoto', { holder: { id: holderId, revision: 1 }, photo });
    await window.lay(undefined);
    await window.ask('checking.start');
    const exchange = vi.spyOn(card, 'exchange');
    await window.lay(card);
    expect((await window.ask('station.view')).card).toMatchObject({
      photo,
      // Special Needs is private.
      verification: { verdict: 'genuine', services: ['Library', 'Leisure', 'Parking'] },
    });
    expect(exchange.mock.calls.length).toBeLessThanOrEqual(16);

    await window.ask('session.signOut');
    await vi.waitFor(async () => expect((await window.ask('station.view')).card.kind).toBe('unknown'));
    expect(await window.ask('inspect.card')).not.toHaveProperty('verification');
  },
);
