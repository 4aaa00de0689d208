import { expect, test, vi } from 'vitest';
import { TESS_WITH_EVERYTHING } from '../../../shared/testing/people';
import { blank, chipNumber } from '../../testing/bench';
import { liveWindow } from '../../testing/live';

const SHARING = { error: 'Sharing violation (0x8010000b)' };

/** Puts another program beside the window's: `other.holds` the card, or resets it at an exchange. */
async function windowWithOther() {
  const [window, other] = [await liveWindow(), { holds: false, resetIn: -1, refusals: 0 }];
  const request = window.pcsc.request.bind(window.pcsc);
  window.pcsc.request = async (asked) => {
    if (asked.op === 'connect' && other.holds) return (other.refusals++, SHARING);
    if (asked.op !== 'transmit' || other.resetIn-- !== 0) return request(asked);
    other.afterReset?.();
    return { error: 'Reset (0x80100068)' };
  };
  const seen = (kind) =>
    vi.waitUntil(async () => (await window.ask('station.view')).card.kind === kind, 20_000);
  return { ...window, other, seen };
}

test('a held card is read when it is free, as the same tap', async () => {
  const { ask, lay, other, seen } = await windowWithOther();
  other.holds = true;
  await lay(blank());
  const { card, tap } = await ask('station.view');
  expect(card.kind).toBe('held');
  expect((await ask('help.checkReader')).at(-1).cure).toContain('Another program');
  other.holds = false;
  await seen('blank');
  expect((await ask('station.view')).tap).toBe(tap);
});

test('a batch waits for a held card, and fails nobody', async () => {
  const { ask, pcsc, other } = await windowWithOther();
  const bytes = new TextEncoder().encode('Forename,Surname,DOB,House,Postcode\nA,One,1/1/1990,1,ZZ1 1ZZ');
  await ask('import.open', { scheme: 'exampleshire-card', file: { name: 'one.csv', bytes } });
  const id = await ask('import.store');
  await ask('batch.start', { id, readers: ['Desk reader'], testCard: false });
  other.holds = true;
  pcsc.lay(blank());
  const lane = async () => (await ask('batch.view', id)).lanes[0];
  await vi.waitUntil(async () => (await lane()).message.includes('Another program'), 20_000);
  other.holds = false;
  await vi.waitFor(async () => expect(await lane()).toMatchObject({ state: 'done', signals: 1 }), 20_000);
});

test('a card reset part of the way through is issued, and changed, once', async () => {
  const { ask, lay, other } = await windowWithOther();
  const points = [0, 7, 20, 45, 70];
  for (const [n, exchange] of points.entries()) {
    await lay(chipNumber(n));
    other.resetIn = 2 * exchange;
    const holder = TESS_WITH_EVERYTHING;
    const { card } = await ask('desk.issue', { scheme: 'exampleshire-card', holder, testCard: false });
    expect([card.holder.cardNumber, other.resetIn < 0]).toEqual([`633710000000000${n + 1}`, true]);
    const { id, revision } = await ask('holders.open', card.holderId);
    other.resetIn = exchange >> 1;
    const changed = await ask('desk.amend', {
      cardId: card.id,
      holder: { ...holder, surname: 'Newname', pin: '9753' },
      existing: { id, revision },
      testCard: false,
    });
    expect([changed.card.status, changed.card.holder.surname, other.resetIn < 0]).toEqual([
      'issued',
      'Newname',
      true,
    ]);
  }
});

test('a card that is reset in mid-write and then held is said to be half-written', async () => {
  const { ask, attempt, lay, other } = await windowWithOther();
  await lay(blank());
  Object.assign(other, { resetIn: 60, afterReset: () => (other.holds = true) });
  const writing = attempt('desk.issue', {
    scheme: 'exampleshire-card',
    holder: TESS_WITH_EVERYTHING,
    testCard: false,
  });
  await vi.waitUntil(() => other.refusals, 20_000);
  await ask('station.stop');
  expect((await writing).failure).toMatchObject({ code: 'stopped', cardState: 'half-written' });
});
