import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PRACTICE_READER } from '../../../shared/ipc/readers/types';
import { builtInScheme } from '../../../shared/scheme/built-in';
import { TESS } from '../../../shared/testing/holders';
import { blank, chipNumber } from '../../testing/bench';
import { ADMINISTRATOR, CLERK, liveWindow, namesOnCards, windowOn } from '../../testing/live';
import { branchOf, liveOffice, officeOn, until } from '../../testing/office';

const EXAMPLE = { ...builtInScheme('example'), name: 'Exampleshire card' };
const person = (n) => ({
  ...TESS,
  forename: `Tess${'abcdefghijklmnopqrstuvwxyz'[n % 26]}`,
  surname: `Testcard${'abc'[Math.floor(n / 26)]}`,
});
const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());

test('a branch issues in at most 16 round trips, and another finds the holder and verifies the card', async () => {
  const office = await liveOffice(EXAMPLE);
  const [first, second, card] = [await branchOf(office), await branchOf(office, 'Leisure'), blank()];
  await first.lay(card);
  first.line.count();
  const { value: issued } = await first.write(TESS);
  expect(first.line.trips).toBeLessThanOrEqual(16);
  expect(issued).toMatchObject({ outcome: 'issued', exchanges: 84 });
  await until(async () => (await first.ask('station.view')).card.kind === 'issued');
  await first.lay(undefined);

  expect(await second.ask('holders.search', TESS.surname)).toMatchObject([{ id: issued.card.holderId }]);
  await second.ask('checking.start');
  await second.lay(card);
  expect((await second.ask('station.view')).card.verification.verdict).toBe('genuine');
  expect(await office.ask('audit.list', { filter: { action: 'issued' } })).toMatchObject([
    { desk: 'Library', operator: CLERK.name },
  ]);
  expect(filesUnder(join(first.home, 'live'))).toEqual(['branch.json']);
  expect(readFileSync(office.log.path, 'utf8')).toContain('Desk “Library” connected');
  expect(readFileSync(office.log.path, 'utf8')).not.toMatch(
    new RegExp([TESS.surname, CLERK.name, issued.card.holder.cardNumber].join('|')),
  );
});

test.each(['cut', 'restarted'])(
  'with head office %s at any exchange with it, nothing is lost',
  async (fault) => {
    const office = await liveOffice(EXAMPLE);
    const desks = [await branchOf(office), await branchOf(office, 'Leisure')];
    const whole = chipNumber(99);
    await desks[0].lay(whole);
    await desks[0].write(person(60));
    const free = (await desks[0].ask('inspect.card')).freeMemory;
    const points = Array.from({ length: 13 }, (_, n) => ['there', 'back'].map((way) => [n + 1, way])).flat();
    const states = new Set();
    for (const [n, [trip, way]] of points.entries()) {
      const [desk, card] = [desks[0], chipNumber(n + 1)];
      await desk.lay(card);
      desk.line.count();
      desk.line.cutAt(trip, way);
      const { failure } = await desk.write(person(n));
      expect(failure, `trip ${trip} ${way}`).toMatchObject({ code: 'card-lost' });
      states.add(failure.cardState);
      if (failure.cardState === 'unchanged') expect(card.state).toEqual(chipNumber(n + 1).state);
      await desk.lineIs('down');
      await desk.lay(undefined);
      if (fault === 'restarted') await office.stop().then(() => office.start());
      if (fault === 'restarted') await desks[1].reconnect();
      await desk.reconnect();
      expect((await desk.ask('app.view')).operator.name).toBe(CLERK.name);

      const finisher = desks[n % 2];
      await finisher.lay(card);
      const { kind } = (await finisher.ask('station.view')).card;
      if (kind === 'blank') expect(await finisher.write(person(n))).toMatchObject({ ok: true });
      if (kind === 'unfinished') await finisher.ask('desk.finish', { testCard: false });
      const { verification, freeMemory } = await finisher.ask('inspect.card');
      expect([verification.verdict, freeMemory]).toEqual(['genuine', free]);
      await finisher.lay(undefined);
    }
    const numbers = (await office.ask('cards.latest', 'issued'))
      .map(({ holder }) => BigInt(holder.cardNumber))
      .sort();
    expect([numbers.length, numbers.at(-1) - numbers[0]]).toEqual([points.length + 1, BigInt(points.length)]);
    expect([...states].sort()).toEqual(['half-written', 'unchanged']);
  },
);

test('files, printing, imports and batches work at a branch, and an import outlasts a cut', async () => {
  const office = await liveOffice(EXAMPLE);
  const printed = [];
  const desk = await branchOf(office, 'Library', ADMINISTRATOR, {
    print: async (job) => (printed.push(job), 'sent'),
    printToPdf: async () => Buffer.from('%PDF'),
  });
  const rows = [0, 1].map((n) => `${person(n).forename},Testcard,1990-01-0${n + 1},${n + 1},LS1 4AP`);
  const text =
    ['Forename,Surname,Date of birth,House number,Postcode', ...rows].join('\n') + '\n'.repeat(300_000);
  await desk.ask('import.open', {
    scheme: office.scheme,
    file: { name: 'people.csv', bytes: new TextEncoder().encode(text) },
  });
  desk.line.cut();
  await desk.lineIs('down');
  expect((await desk.attempt('import.view')).failure.code).toBe('register-offline');
  await desk.reconnect();
  const id = await desk.ask('import.store');
  await desk.ask('batch.start', { id, readers: ['Desk reader', 'Second reader'], testCard: false });
  desk.pcsc.lay(chipNumber(1));
  desk.pcsc.lay(chipNumber(2), 'Second reader');
  await until(async () => (await desk.ask('batch.view', id)).done === 2);
  await until(async () => (await desk.ask('station.view')).card.kind === 'batch');
  desk.line.cut();
  await desk.lineIs('down');
  expect((await desk.ask('app.view')).notices).toEqual([expect.stringContaining('may be half-written')]);
  await desk.reconnect();
  await until(async () => !(await desk.ask('batch.view', id)).lanes.length);

  const report = await desk.ask('batch.report', id);
  expect([report, readFileSync(report, 'utf8')]).toEqual([
    join(desk.saves, 'batch-report.csv'),
    expect.stringContaining('Tessb'),
  ]);
  expect(readFileSync(await desk.ask('print.pdf', 'letter'), 'utf8')).toBe('%PDF');
  expect([await desk.ask('print.paper', 'card'), printed]).toMatchObject([
    { isSent: true },
    [{ paper: 'card' }],
  ]);
  const exported = await office.ask('audit.list', { filter: { action: 'exported', desk: 'Library' } });
  expect(exported.map(({ detail }) => detail)).toEqual(['card face for printing', 'PDF', 'batch report']);
  await office.ask('office.mark', { id: desk.id, isMarked: true });
  const backup = await desk.ask('backup.make', { passphrase: CLERK.passphrase });
  const fresh = await windowOn();
  fresh.dialog.opens = backup;
  expect(await fresh.ask('backup.preview', { passphrase: CLERK.passphrase })).toMatchObject({
    madeOn: 'Library',
  });
});

test('with the line down, Inspect and practice work, and locking really signs out', async () => {
  const office = await liveOffice(EXAMPLE);
  const [desk, card] = [await branchOf(office), blank()];
  await desk.lay(card);
  await desk.write(TESS);
  const { tap } = await desk.ask('station.view');
  desk.line.cut();
  await desk.lineIs('down');
  await until(async () => (await desk.ask('station.view')).card.kind === 'unknown');
  expect((await desk.ask('inspect.card')).applications).toHaveLength(2);
  expect(await desk.ask('station.view')).toMatchObject({ tap });
  expect(await desk.ask('app.view')).toMatchObject({
    operator: { name: CLERK.name },
    offline: true,
    schemes: [{ id: office.scheme }],
  });

  await desk.ask('session.signOut');
  await expect(desk.ask('session.signIn', CLERK)).rejects.toThrow('cannot be reached');
  await desk.reconnect();
  await expect(desk.ask('holders.search', 'Tess')).rejects.toThrow('Sign in');

  desk.line.cut();
  await desk.ask('session.enter', 'practice');
  await desk.ask('station.chooseReader', 'Desk reader');
  await desk.lay(chipNumber(2));
  expect(await desk.ask('desk.issue', { scheme: 'example', holder: TESS, testCard: true })).toMatchObject({
    outcome: 'issued',
  });
  await expect(desk.ask('setup.begin', ADMINISTRATOR)).rejects.toThrow('branch desk');
  expect(existsSync(join(desk.home, 'live', 'vault.json'))).toBe(false);
});

test('on a line that has gone silent, no verdict outstays its card, and Lock still locks', async () => {
  const office = await liveOffice(EXAMPLE);
  const [desk, card] = [await branchOf(office), blank()];
  const last = (name) => desk.heard.filter(Array.isArray).findLast(([event]) => event === name)[1];
  await desk.lay(card);
  await desk.write(TESS);
  await desk.ask('checking.start');
  await until(() => last('station').card.kind === 'verified');
  desk.line.silence();
  desk.pcsc.lay(chipNumber(2));
  expect(last('station').card).toEqual({ kind: 'reading' });

  await desk.ask('session.signOut');
  expect(last('app').operator).toBeUndefined();
  await desk.lineIs('down');
  desk.line.cut();
  await desk.reconnect();
  await expect(desk.ask('holders.search', 'Tess')).rejects.toThrow('Sign in');
});

test('a practice head office shares its register, has the tray, and is no way into the vault beside it', async () => {
  const window = await liveWindow();
  await window.ask('session.enter', 'practice');
  const office = await officeOn(window, { practice: true });
  const desk = await branchOf(office);
  await desk.ask('station.chooseReader', PRACTICE_READER);
  await desk.ask('tray.lay', '1');
  await until(async () => (await desk.ask('station.view')).card.kind === 'blank');
  await desk.ask('desk.issue', { scheme: 'example', holder: TESS, testCard: false });
  await until(async () => (await desk.ask('station.view')).tray[0].state === 'issued');
  expect(await office.ask('holders.search', TESS.surname)).toHaveLength(1);
  await expect(desk.ask('session.signIn', ADMINISTRATOR)).rejects.toThrow('is for practice');

  await desk.ask('branch.practiseAlone', true);
  expect([await desk.ask('holders.search', TESS.surname), (await desk.ask('app.view')).branch.line]).toEqual([
    [],
    'alone',
  ]);
  await desk.ask('branch.practiseAlone', false);
  expect(await desk.ask('holders.search', TESS.surname)).toHaveLength(1);
});

test('head office, told to stop, lets the card in hand finish and takes no more', async () => {
  const office = await liveOffice(EXAMPLE);
  const [desk, card] = [await branchOf(office), blank()];
  let [exchanges, stopping, refused] = [-Infinity];
  const exchange = async (apdu) => {
    if (++exchanges === 20)
      [stopping, refused] = [office.stop(), await desk.attempt('holders.search', 'Tess')];
    return card.exchange(apdu);
  };
  await desk.lay({ atr: card.atr, reset: () => card.reset(), exchange });
  exchanges = 0;
  expect(await desk.write(TESS)).toMatchObject({ ok: true });
  await stopping;
  expect(refused.failure.message).toContain('being stopped');
  expect(await namesOnCards(office)).toEqual([TESS.forename]);
});
