import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { TESS_WITH_EVERYTHING } from '../../../shared/testing/people';
import { chipNumber } from '../../testing/bench';
import { ADMINISTRATOR, failing, liveWindow, windowOn } from '../../testing/live';

const HEADINGS = 'First name,Last Name,D.O.B.,House no,Post code';

describe('a run', () => {
  const sheet = (count) =>
    `${HEADINGS}\n${Array.from({ length: count }, (_, n) => `Pupil ${n + 1},Testcard${n},1/1/${1990 + n},1,ZZ1 1ZZ`).join('\n')}`;

  async function running(window, id, readers = ['Desk reader']) {
    const view = () => window.ask('batch.view', id);
    await window.ask('batch.start', { id, readers, testCard: false });
    const lay = async (card, reader = readers[0]) => {
      const laneOf = async () => (await view()).lanes.find((lane) => lane.reader === reader);
      const { signals } = await laneOf();
      window.pcsc.lay(card, reader);
      return vi.waitUntil(async () => (await laneOf()).signals > signals && laneOf(), {
        timeout: 20_000,
        interval: 2,
      });
    };
    return { ...window, id, view, lay };
  }

  async function started(count, readers) {
    const window = await liveWindow();
    await window.ask('import.open', {
      scheme: 'exampleshire-card',
      file: { name: 'year7.csv', bytes: new Uint8Array(Buffer.from(sheet(count))) },
    });
    return running(window, await window.ask('import.store'), readers);
  }

  test('never uses up or doubles a person, whatever card is placed on the reader', async () => {
    const { ask, id, lay, view } = await started(3);
    const [first, lifted, spoilt, random] = [1, 2, 3, 4].map((n) => chipNumber(n));
    random.state.randomUid = true;
    expect(await lay(first)).toMatchObject({
      state: 'done',
      message: 'Pupil 1 Testcard0, 6337 1000 0000 0001',
    });
    expect(await lay(first)).toMatchObject({ state: 'failed', message: expect.stringContaining('already') });
    expect(await lay(random)).toMatchObject({ state: 'failed' });
    await lay(failing(lifted, 40));
    await lay(failing(spoilt, 40));
    expect(await view()).toMatchObject({ done: 1, unfinished: 2, next: [] });
    await ask('batch.spoil', { id, position: 3 });
    expect((await lay(chipNumber(5))).message).toContain('Pupil 3');
    expect((await lay(lifted)).message).toContain('Pupil 2');
    expect((await lay(spoilt)).message).toContain('cancelled');
    expect(await lay(chipNumber(6))).toMatchObject({
      state: 'spare',
      message: expect.stringContaining('Nobody is waiting'),
    });
    expect([
      (await view()).done,
      (await ask('holders.search', 'pupil')).length,
      (await ask('cards.hotlist')).length,
    ]).toEqual([3, 3, 1]);
  });

  test('uses several readers at once, skips, and survives a restart', async () => {
    const readers = ['Desk reader', 'Second reader', 'Third reader'];
    const before = await started(5, readers);
    await before.ask('batch.skip', { id: before.id, position: 1 });
    const lanes = await Promise.all(readers.map((reader, n) => before.lay(chipNumber(n), reader)));
    expect(lanes.map(({ message }) => message.slice(0, 7)).sort()).toEqual(['Pupil 2', 'Pupil 3', 'Pupil 4']);
    await expect(before.ask('inspect.card')).rejects.toThrow('Pause it first');
    await before.ask('session.signOut');

    const window = await windowOn(before.home);
    await window.ask('session.signIn', ADMINISTRATOR);
    const after = await running(window, before.id);
    expect((await after.lay(chipNumber(7))).message).toContain('Pupil 5');
    await after.ask('batch.retrySkipped', after.id);
    expect((await after.lay(chipNumber(8))).message).toContain('Pupil 1');
    expect(readFileSync(await after.ask('batch.report', after.id), 'utf8')).toContain(
      '5,Pupil 1 Testcard0,1990-01-01,6337 1000 0000 0005,0400 0000 0000 08,Issued',
    );
  });

  test('gives each card a PIN that is on a letter of its own, and nowhere else', async () => {
    const { ask, id, lay, heard } = await started(1);
    await lay(chipNumber(1));
    await ask('batch.printables', { id, what: 'faces', from: 0 });
    expect(await ask('batch.printables', { id, what: 'letters', from: 0 })).toMatchObject([
      { hasPinLetter: true },
    ]);
    expect(JSON.stringify(heard)).not.toMatch(/"pin":"\d{4}"/);
    const [{ pin, card }] = await ask('batch.printables', { id, what: 'pins', from: 0 });
    await ask('batch.pause');
    expect(await ask('inspect.withPin', pin)).toMatchObject({ uid: card.uid });
    await ask('holders.erase', card.holderId);
    expect(await ask('batch.printables', { id, what: 'pins', from: 0 })).toEqual([]);
  });

  test('skips a person whose number was taken meanwhile, and writes the next', async () => {
    const window = await liveWindow();
    const text = `${HEADINGS},Card number\nA,One,1/1/1990,1,ZZ1 1ZZ,6337100000000077\nB,Two,2/2/1990,1,ZZ2 2ZZ,`;
    await window.ask('import.open', {
      scheme: 'exampleshire-card',
      file: { name: 'two.csv', bytes: new Uint8Array(Buffer.from(text)) },
    });
    const id = await window.ask('import.store');
    await window.issue(chipNumber(1), { ...TESS_WITH_EVERYTHING, cardNumber: '6337100000000077' });
    await window.lay(undefined);
    const { lay, view } = await running(window, id);
    expect((await lay(chipNumber(2))).message).toContain('B Two');
    expect((await view()).skippedLines).toMatchObject([
      { name: 'A One', note: expect.stringContaining('never used twice') },
    ]);
  });
});
