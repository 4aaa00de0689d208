// Suspending, closing and reopening, as the window does them, and what they mean for new cards, batches and backups.
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { example, starter, TESS } from '../../../shared/testing/people';
import { chipNumber, scratchFolder } from '../../testing/bench';
import { ADMINISTRATOR, CLERK, failing, liveWindow, windowOn } from '../../testing/live';
import { homePath } from '../data/home';

const SCHEME = { ...example, id: 'own', name: 'Own card' };
const passphrase = 'thimble harbour juniper';

async function deskWith(...people) {
  const window = await liveWindow(SCHEME);
  const { ask, lay } = window;
  let chips = 0;
  const cards = [];
  for (const person of people)
    cards.push((await window.issue(chipNumber(++chips), { ...TESS, ...person })).card);
  const refOf = async ({ holderId: id }) => ({ id, revision: (await ask('holders.open', id)).revision });
  return {
    ...window,
    cards,
    refOf,
    async replace(card, existing, wrap = (chip) => chip) {
      await lay(wrap(chipNumber(++chips)));
      const request = { scheme: SCHEME.id, holder: TESS, testCard: false };
      return ask('desk.issue', {
        ...request,
        existing: { ...(await refOf(card)), reason: 'lost', ...existing },
      });
    },
  };
}

/** By the last digit of each card's number. */
const hotlistOf = async ({ ask }) =>
  Object.fromEntries(
    (await ask('cards.hotlist')).map(({ cardNumber, reason }) => [cardNumber.at(-1), reason]),
  );

test('after “No longer eligible”, a new card takes a supervisor, whatever a clerk closes the record as', async () => {
  const desk = await deskWith({}, { forename: 'Mover' });
  const { ask, replace, cards } = desk;
  await ask('operators.add', { ...CLERK, role: 'clerk' });
  await ask('session.signIn', CLERK);
  await ask('cards.cancel', { id: cards[0].id, reason: 'ineligible' });
  await ask('holders.close', { id: cards[1].holderId, reason: 'moved' });
  await expect(ask('holders.close', { id: cards[0].holderId, reason: 'moved' })).rejects.toThrow(
    'supervisor',
  );
  await expect(replace(cards[0])).rejects.toMatchObject({ code: 'not-allowed' });
  await replace(cards[1]);
  await ask('session.signIn', ADMINISTRATOR);
  await replace(cards[0]);
  for (const { holderId } of cards) expect((await ask('holders.open', holderId)).closed).toBeUndefined();
  expect(await hotlistOf(desk)).toEqual({ 1: 'ineligible', 2: 'moved' });
});

test('a card that was begun for a closed record is cancelled by closing it again', async () => {
  const desk = await deskWith({});
  const [card] = desk.cards;
  await desk.ask('holders.close', { id: card.holderId, reason: 'moved' });
  await expect(desk.replace(card, {}, (chip) => failing(chip, 40))).rejects.toMatchObject({
    cardState: 'half-written',
  });
  await desk.ask('cards.cancel', { id: (await desk.ask('cards.latest', 'writing'))[0].id, reason: 'moved' });
  expect(await hotlistOf(desk)).toEqual({ 1: 'moved', 2: 'moved' });
});

test('reopening a record whose new card is half-written leaves them with one card', async () => {
  const desk = await deskWith({});
  const [card] = desk.cards;
  await desk.ask('holders.close', { id: card.holderId, reason: 'moved' });
  await expect(desk.replace(card, { reason: undefined }, (chip) => failing(chip, 40))).rejects.toThrow();
  await desk.ask('holders.reopen', card.holderId);
  expect((await desk.ask('holders.open', card.holderId)).cards.map(({ status }) => status)).toEqual([
    'writing',
    'cancelled',
  ]);
});

test('a replacement drops a service that the scheme has lost only once the clerk has seen that', async () => {
  const { ask, replace, cards } = await deskWith({
    services: { library: { DF01: 'L1' } },
    town: 'Exampleton',
  });
  const [card] = cards;
  await ask('scheme.publish', {
    ...SCHEME,
    services: SCHEME.services.slice(0, 1),
    reviewed: { confirmed: ['remove:library'] },
  });
  expect(
    await ask('desk.preview', { scheme: SCHEME.id, holder: TESS, existing: card.holderId }),
  ).toMatchObject({
    dropped: [{ name: 'Library', isWithdrawn: true }],
    duplicates: [],
  });
  await expect(replace(card)).rejects.toThrow('would not have Library');
  await replace(card, { dropsServices: true });
  expect((await ask('holders.open', card.holderId)).details).toEqual({
    ...TESS,
    town: 'Exampleton',
    services: {},
  });
});

test('a restore undoes no edit, suspension, closure or reopening, and the feed goes on', async () => {
  const desk = await deskWith({}, {}, {}, {});
  const { ask, cards, refOf } = desk;
  const [found, reopened, mislaid, closed] = cards;
  const feed = async (since) => {
    const { path } = await ask('feed.export', { format: 'json', columns: [], since });
    return JSON.parse(readFileSync(path, 'utf8'));
  };
  await ask('cards.suspend', found.id);
  await ask('lists.apply', { name: 'wrong.csv', reason: 'deceased', people: [reopened.holderId] });
  desk.dialog.opens = await ask('backup.make', { passphrase });
  await ask('cards.reinstate', found.id);
  await ask('lists.undo', (await ask('lists.applied'))[0].id);
  await ask('cards.suspend', mislaid.id);
  await ask('lists.apply', { name: 'moves.csv', reason: 'moved', people: [closed.holderId] });
  await ask('holders.update', { existing: await refOf(found), holder: { ...TESS, surname: 'Married' } });
  const { cursor } = await feed();
  expect(await ask('feed.last')).toMatchObject({ json: { since: cursor } });

  await ask('backup.restore', { passphrase });
  await ask('session.signIn', ADMINISTRATOR);
  expect(await hotlistOf(desk)).toEqual({ 3: 'suspended', 4: 'moved' });
  expect((await ask('holders.open', reopened.holderId)).closed).toBeUndefined();
  const { history, cardIsBehind } = await ask('holders.open', found.holderId);
  expect([cardIsBehind, history.flatMap(({ changes }) => changes ?? [])]).toEqual([
    true,
    [{ what: 'Surname', from: 'Testcard', to: 'Married' }],
  ]);
  expect(await ask('lists.undo', (await ask('lists.applied'))[0].id)).toBe(1);
  expect((await feed(cursor)).changes.map(({ kind }) => kind)).toEqual(['reopened', 'reinstated']);
});

test('a backup that is newer than the register brings back a reopened record with its card', async () => {
  const first = await deskWith({}, {});
  const [register, older] = [homePath.liveRegister(first.home), join(scratchFolder(), 'older')];
  await first.ask('holders.close', { id: first.cards[0].holderId, reason: 'deceased' });
  await first.ask('cards.suspend', first.cards[1].id);
  await first.close();
  copyFileSync(register, older);
  const second = await windowOn(first.home);
  await second.ask('session.signIn', ADMINISTRATOR);
  await second.ask('holders.reopen', first.cards[0].holderId);
  await second.ask('cards.reinstate', first.cards[1].id);
  const backup = await second.ask('backup.make', { passphrase });
  await second.close();
  copyFileSync(older, register);
  // With no vault nobody signs in, so the older register gains nothing of its own.
  rmSync(homePath.vault(first.home));
  const third = await windowOn(first.home);
  third.dialog.opens = backup;
  await third.ask('backup.restoreToNewDesk', { passphrase });
  await third.ask('session.signIn', ADMINISTRATOR);
  expect(await hotlistOf(third)).toEqual({});
});

test('a renewal batch follows what has happened to people while they waited, across a restore', async () => {
  const due = (forename) => ({
    forename,
    expiry: '2026-02-01',
    addressLines: ['Old Street', 'Little Fable'],
  });
  const desk = await deskWith(due('Closed'), due('Mislaid'), due('Replaced'), {
    ...due('Mover'),
    expiry: '2026-02-02',
  });
  const { ask, cards, clock } = desk;
  const [id] = await ask('batch.renewals');
  desk.dialog.opens = await ask('backup.make', { passphrase });
  clock.now = new Date(clock.now.getTime() + 1000);
  await ask('holders.close', { id: cards[0].holderId, reason: 'deceased' });
  await ask('cards.suspend', cards[1].id);
  await desk.replace(cards[2]);
  const moved = {
    ...TESS,
    forename: 'Mover',
    postcode: 'ZZ2 2ZZ',
    addressLines: ['New Street', 'Little Fable'],
  };
  await ask('holders.update', { existing: await desk.refOf(cards[3]), holder: moved });
  await ask('backup.restore', { passphrase });
  await ask('session.signIn', ADMINISTRATOR);

  await desk.lay(undefined);
  await ask('batch.start', { id, readers: ['Desk reader'], testCard: false });
  desk.pcsc.lay(chipNumber(9));
  await vi.waitUntil(async () => (await ask('batch.view', id)).lanes[0].signals, {
    timeout: 20_000,
    interval: 2,
  });
  expect((await ask('batch.view', id)).skippedLines.map(({ note }) => note).sort()).toEqual([
    'Their card is suspended',
    'Their record has been closed: deceased',
    'They have had a new card since this batch was made',
  ]);
  const record = await ask('holders.open', cards[3].holderId);
  expect(record.details).toEqual({ ...moved, services: {} });
  expect(record.cards).toMatchObject([
    { status: 'issued', holder: { expiry: '2031-01-15', postcode: 'ZZ2 2ZZ' } },
    { status: 'cancelled', reason: 'renewed' },
  ]);
});

test('the log says when a new card reopens a record, and not that a suspended card was reinstated', async () => {
  const { ask, replace, cards } = await deskWith({}, { forename: 'Mislaid' });
  await ask('cards.suspend', cards[1].id);
  for (const { holderId: id } of cards) await ask('holders.close', { id, reason: 'moved' });
  await replace(cards[0]);
  await ask('holders.reopen', cards[1].holderId);
  const historyOf = async ({ holderId }) =>
    (await ask('holders.open', holderId)).history.map(({ action }) => action);
  expect(await historyOf(cards[0])).toContain('reopened');
  expect(await historyOf(cards[1])).not.toContain('reinstated');
});

test('a batch renews no card that was cancelled meanwhile, and posts no old PIN or suspended card', async () => {
  const { ask, lay, issue, clock, pcsc } = await liveWindow({ ...starter, id: 'own', name: 'Own card' });
  const due = (forename, expiry) => ({ ...TESS, forename, expiry, pin: '4821' });
  const { card: mistaken } = await issue(chipNumber(1), due('Mistaken', '2026-02-01'));
  await issue(chipNumber(2), due('Renewed', '2026-02-02'));
  const [id] = await ask('batch.renewals');
  clock.now = new Date(clock.now.getTime() + 1000);
  await ask('cards.cancel', { id: mistaken.id, reason: 'mistake' });
  const chip = chipNumber(3);
  await lay(undefined);
  await ask('batch.start', { id, readers: ['Desk reader'], testCard: false });
  pcsc.lay(chip);
  await vi.waitUntil(async () => (await ask('batch.view', id)).lanes[0].signals, {
    timeout: 20_000,
    interval: 2,
  });
  expect((await ask('batch.view', id)).skippedLines).toMatchObject([
    { note: expect.stringContaining('cancelled') },
  ]);
  await ask('batch.pause');

  const printed = (what) => ask('batch.printables', { id, what, from: 0 });
  const [{ card }] = await printed('pins');
  await lay(undefined);
  await lay(chip);
  await ask('desk.resetPin', { cardId: card.id, pin: '135790', testCard: false });
  expect(await printed('pins')).toEqual([]);
  expect(await printed('letters')).toHaveLength(1);
  await ask('cards.suspend', card.id);
  expect(await printed('letters')).toEqual([]);
});
