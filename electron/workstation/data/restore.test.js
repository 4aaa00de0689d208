import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { describeRestore } from '../../../shared/ipc/data/describe-restore';
import { DAILY_BACKUPS_KEPT } from '../../../shared/ipc/data/types';
import { SCHEME_KEY_ROLES } from '../../../shared/ipc/keys/types';
import { TESS } from '../../../shared/testing/people';
import { countRows } from '../../register/copy';
import { feedSince, START } from '../../register/feed';
import { openPostgres } from '../../register/postgres';
import { keepDefinition } from '../../register/scheme-store';
import { withServerSnapshot } from '../../register/snapshot';
import { writeWhole } from '../../storage/text-file';
import { chipNumber, premisesAt, scratchFolder } from '../../testing/bench';
import { ADMINISTRATOR, CLERK, liveWindow, namesOnCards, OWN_SCHEME, windowOn } from '../../testing/live';
import { hasPostgres, startPostgres } from '../../testing/postgres';
import { signIn } from '../accounts/sign-in';
import { homePath } from './home';
import { desksSetAside } from './swap';

const passphrase = 'thimble harbour juniper';
const person = (forename) => ({ ...TESS, forename, pin: '4821' });
const numberOf = (n) => String(6337100000000000n + BigInt(n));

/** Backed up with three cards and a clerk. Then one is stolen, one erased, the clerk leaves, and keys and a card are added. */
async function usedSinceBackup(beforeBackup) {
  const window = await liveWindow();
  const { ask, issue, dialog } = window;
  await beforeBackup?.(window);
  await ask('operators.add', { ...CLERK, role: 'administrator' });
  const cards = [];
  for (const [n, name] of ['Kept', 'Stolen', 'Erased'].entries())
    cards.push((await issue(chipNumber(n), person(name))).card);
  dialog.opens = await ask('backup.make', { passphrase });
  await ask('cards.cancel', { id: cards[1].id, reason: 'stolen' });
  await ask('holders.erase', cards[2].holderId);
  await ask('operators.remove', (await ask('operators.list')).at(-1).id);
  await ask('keys.generate', SCHEME_KEY_ROLES);
  await ask('keys.store', { systemId: '' });
  await issue(chipNumber(3), person('Later'));
  await ask('scheme.publish', { ...OWN_SCHEME, id: 'exampleshire-card', validityMonths: 1 });
  return window;
}

async function expectNothingUndone({ ask, issue }, keyVersions = 2) {
  await ask('session.signIn', ADMINISTRATOR);
  expect(await namesOnCards({ ask })).toEqual(['Kept', 'Later']);
  expect((await ask('cards.hotlist')).map(({ reason }) => reason).sort()).toEqual(['erased', 'stolen']);
  expect([await ask('holders.search', 'erased'), (await ask('holders.search', 'later')).length]).toEqual([
    [],
    1,
  ]);
  expect([(await ask('keys.view')).versions.length, (await ask('audit.verify')).sound]).toEqual([
    keyVersions,
    true,
  ]);
  expect((await issue(chipNumber(9), person('Next'))).card.holder.cardNumber).toBe(numberOf(5));
}

const filesIn = (home) =>
  readdirSync(homePath.live(home))
    .filter((name) => name !== 'wrong-tries.json')
    .map((name) => readFileSync(join(homePath.live(home), name), 'hex'));

test('a revoked desk stays out though the register is lost, and those let in are named', async () => {
  const { ask, home, dialog } = await liveWindow();
  const admin = await signIn(premisesAt(home), ADMINISTRATOR.name, ADMINISTRATOR.passphrase, true);
  const { desks } = admin.register;
  for (const name of ['Kept', 'Stolen']) {
    await desks.invite(name, name, '2999-01-01', admin.actor());
    await desks.join(name, name, admin.actor().at);
  }
  await admin.register.close();
  dialog.opens = await ask('backup.make', { passphrase });
  await ask('office.revoke', (await ask('office.desks'))[1].id);
  await ask('session.signOut');
  rmSync(homePath.liveRegister(home));

  expect((await ask('backup.preview', { passphrase })).desksLetIn).toEqual(['Kept']);
  await ask('backup.restoreToNewDesk', { passphrase, previewed: true, lastNumbers: ['none'] });
  await ask('session.signIn', ADMINISTRATOR);
  expect((await ask('office.desks')).map(({ state }) => state)).toEqual(['joined', 'revoked']);
});

test('a restore says what it will undo, and carries forward all that must not be', async () => {
  const window = await usedSinceBackup();
  const { ask, home } = window;
  const before = filesIn(home);
  expect(await ask('backup.preview', { passphrase })).toMatchObject({
    madeAt: window.clock.now.toISOString(),
    carried: { whole: true, laterCards: 1, erased: 1 },
    undone: ['Publishing version 2 of Exampleshire card'],
    numberQuestions: [],
  });
  expect(filesIn(home)).toEqual(before);
  await ask('backup.restore', { passphrase, previewed: true });
  await expect(ask('session.signIn', CLERK)).rejects.toThrow('wrong');
  await expectNothingUndone(window);
  expect((await ask('app.view')).schemes[0].version).toBe(1);
  expect(existsSync(homePath.restoring(home))).toBe(false);
});

test('restore is no way round a sound desk’s sign-in, with its own backup or another’s', async () => {
  const [{ ask, dialog }, other] = [await usedSinceBackup(), await liveWindow()];
  await ask('session.signOut');
  const request = { passphrase, lastNumbers: ['none'] };
  await expect(ask('backup.restoreToNewDesk', request)).rejects.toThrow('not damaged');
  await expect(ask('backup.preview', { passphrase })).rejects.toThrow('not damaged');
  dialog.opens = await other.ask('backup.make', { passphrase });
  await expect(ask('backup.restoreToNewDesk', request)).rejects.toThrow('not a backup of this desk');
});

test.each([
  ['deleted', (path) => rmSync(path)],
  ['emptied', (path) => writeFileSync(path, '')],
  ['overwritten', (path) => writeFileSync(path, 'scrambled '.repeat(1000))],
])(
  'a register that was %s is refused untouched, and restored with no number used twice',
  async (_, damage) => {
    const window = await usedSinceBackup();
    const { ask, home, issue } = window;
    await ask('session.signOut');
    damage(homePath.liveRegister(home));
    const before = filesIn(home);
    await expect(ask('session.signIn', ADMINISTRATOR)).rejects.toMatchObject({
      code: 'damaged',
      message: expect.stringContaining('Restore'),
    });
    expect(filesIn(home)).toEqual(before);

    expect((await ask('backup.preview', { passphrase })).numberQuestions).toMatchObject([
      { known: numberOf(4) },
    ]);
    const restore = (...lastNumbers) => ask('backup.restoreToNewDesk', { passphrase, lastNumbers });
    await expect(restore()).rejects.toThrow('Give the last card number');
    await expect(restore(numberOf(3))).rejects.toThrow('had reached');
    await expect(restore('12')).rejects.toThrow('not a card number');
    await expect(restore(numberOf(9_000_000))).rejects.toThrow('over a million');
    await restore(numberOf(20));
    await expect(ask('session.signIn', CLERK)).rejects.toThrow('wrong');
    await ask('session.signIn', ADMINISTRATOR);
    expect((await ask('keys.view')).versions).toHaveLength(2);
    await expect(issue(chipNumber(8), { ...person('Asks'), cardNumber: numberOf(4) })).rejects.toThrow(
      'never used twice',
    );
    expect((await issue(chipNumber(9), person('Next'))).card.holder.cardNumber).toBe(numberOf(21));
  },
);

const flip = (hex) => (hex[0] === '0' ? '1' : '0') + hex.slice(1);

test.each([
  ['cut short', (text) => text.slice(0, 100), 1],
  ['altered', (text) => text.replace(/(?<="contents": ")\w+/, flip), 1],
  ['altered in a lock', (text) => text.replace(/(?<="sealed": ")\w+/, flip), 2],
])(
  'a vault that was %s is restored over, and the register carried forward',
  async (_, damage, keyVersions) => {
    const window = await usedSinceBackup();
    const { ask, home } = window;
    await ask('session.signOut');
    writeFileSync(homePath.vault(home), damage(readFileSync(homePath.vault(home), 'utf8')));
    await expect(ask('session.signIn', ADMINISTRATOR)).rejects.toThrow();
    expect((await ask('backup.preview', { passphrase })).missingKeyVersion).toBe(
      keyVersions === 1 ? 2 : undefined,
    );
    await ask('backup.restoreToNewDesk', { passphrase });
    await expectNothingUndone(window, keyVersions);
    await ask('keys.generate', SCHEME_KEY_ROLES);
    expect((await ask('keys.store', { systemId: '' })).versions[0].version, 'never a second version 2').toBe(
      3,
    );
  },
);

test('a flipped bit is said to be damage or does none, and never replaces a good backup', async () => {
  const first = await usedSinceBackup();
  await first.close();
  const sound = readFileSync(homePath.liveRegister(first.home));
  const good = readFileSync(first.dialog.opens);
  let damaged = 0;
  for (let page = 0; page * 4096 < sound.length; page++) {
    const window = await windowOn(scratchFolder(), { askWhereToSave: async () => first.dialog.opens });
    const { ask, attempt, home, dialog } = window;
    cpSync(homePath.live(first.home), homePath.live(home), { recursive: true });
    // A page fills from its end, and its header is at its start.
    const at = page * 4096 + (page % 4 ? 4000 - ((page * 37) % 300) : 3);
    writeFileSync(homePath.liveRegister(home), sound.with(at, sound[at] ^ 4));
    writeFileSync(first.dialog.opens, good);
    const signedIn = await attempt('session.signIn', ADMINISTRATOR);
    const { failure } = signedIn.ok ? await attempt('backup.make', { passphrase }) : signedIn;
    if (failure) {
      damaged++;
      expect([failure.code, readFileSync(first.dialog.opens).equals(good)], `page ${page}`).toEqual([
        'damaged',
        true,
      ]);
      await ask('session.signOut');
      dialog.opens = first.dialog.opens;
      await ask('backup.restoreToNewDesk', { passphrase, lastNumbers: ['none'] });
      await ask('session.signIn', ADMINISTRATOR);
      expect(await ask('audit.verify'), `page ${page}`).toMatchObject({ sound: true });
      // One flip cannot reach both a card's own row and the log, so only a register that will not open loses these.
      if (signedIn.ok) {
        expect((await ask('cards.hotlist')).map(({ reason }) => reason).sort(), `page ${page}`).toEqual([
          'erased',
          'stolen',
        ]);
        expect(await ask('holders.search', 'erased'), `page ${page}`).toEqual([]);
      }
      await ask('backup.make', { passphrase });
    }
    await window.close();
  }
  expect(damaged).toBeGreaterThan(10);
});

test('an older backup and then a newer, on a new computer, leave nobody who was erased', async () => {
  const { ask, issue, saves } = await liveWindow();
  const bytes = new TextEncoder().encode(
    'Forename,Surname,DOB,House,Postcode\nRos,Pupil,1/1/2014,1,ZZ2 2AB\nQuin,Pupil,2/2/2014,2,ZZ3 3AB\nUna,Pupil,3/3/2014,3,?\nVic,Unfixed,4/4/2014,4,?',
  );
  await ask('import.open', { scheme: 'exampleshire-card', file: { name: 'two.csv', bytes } });
  const batchId = await ask('import.store');
  const { card } = await issue(chipNumber(1), person('Erased'));
  const older = join(saves, 'older.backup');
  renameSync(await ask('backup.make', { passphrase }), older);
  for (const position of [1, 3]) await ask('holders.eraseWaiting', { batchId, position });
  await ask('holders.erase', card.holderId);
  const newer = await ask('backup.make', { passphrase });

  const fresh = await windowOn();
  fresh.dialog.opens = older;
  await fresh.ask('backup.restoreToNewDesk', { passphrase, lastNumbers: ['none'] });
  await fresh.ask('session.signIn', ADMINISTRATOR);
  fresh.dialog.opens = newer;
  writeWhole(join(fresh.home, 'in-use', String(process.ppid)), '');
  await expect(fresh.ask('backup.restore', { passphrase })).rejects.toThrow('another window');
  rmSync(join(fresh.home, 'in-use', String(process.ppid)));
  await fresh.ask('backup.restore', { passphrase });
  const expectErased = async () => {
    await fresh.ask('session.signIn', ADMINISTRATOR);
    expect(await fresh.ask('holders.searchWaiting', 'pupil')).toMatchObject([
      { details: { forename: 'Quin' } },
    ]);
    expect(await fresh.ask('holders.search', 'erased')).toEqual([]);
    const unfixed = await fresh.ask('batch.unfixed', { id: batchId, from: 0 });
    expect(unfixed.map(({ cells }) => cells[0])).toEqual(['Vic']);
    await fresh.ask('session.signOut');
  };
  await expectErased();
  cpSync(desksSetAside(fresh.home)[0], homePath.live(fresh.home), { recursive: true });
  await expectErased();
});

describe('a later backup, over an earlier one that has been used', () => {
  /** The first desk has four cards at the earlier backup. `there` is done before the later, and `here` on the new desk. */
  async function parted(there, here, lastNumbers = [numberOf(50)], beforeBoth) {
    const [first, fresh] = [await liveWindow(), await windowOn()];
    await beforeBoth?.(first);
    const cards = [];
    for (const n of [0, 1, 2, 3]) {
      const chip = chipNumber(n);
      cards.push({ ...(await first.issue(chip, person('ABCD'[n]))).card, chip });
    }
    fresh.dialog.opens = join(first.saves, 'older.backup');
    renameSync(await first.ask('backup.make', { passphrase }), fresh.dialog.opens);
    await there(first, cards);
    fresh.clock.now = new Date(first.clock.now.getTime() + 60_000);
    await fresh.ask('backup.restoreToNewDesk', { passphrase, lastNumbers });
    await fresh.ask('session.signIn', ADMINISTRATOR);
    await fresh.ask('station.chooseReader', 'Desk reader');
    const issue = async (chip, holder) => {
      await fresh.lay(chip);
      return fresh.ask('desk.issue', { scheme: 'exampleshire-card', holder, testCard: false });
    };
    await here({ ...fresh, issue }, cards);
    fresh.dialog.opens = await first.ask('backup.make', { passphrase });
    const preview = await fresh.ask('backup.preview', { passphrase });
    await fresh.ask('backup.restore', { passphrase });
    await fresh.ask('session.signIn', ADMINISTRATOR);
    return { ...fresh, cards, preview };
  }

  async function registerOf({ home }) {
    const { register } = await signIn(premisesAt(home), ADMINISTRATOR.name, ADMINISTRATOR.passphrase);
    onTestFinished(() => register.close());
    return register;
  }

  async function rekey({ ask, lay }, { id, chip }) {
    await ask('keys.generate', SCHEME_KEY_ROLES);
    await ask('keys.store', { systemId: '' });
    await lay(chip);
    await ask('desk.rekey', { cardId: id, testCard: false });
  }

  test('keeps what each did to a card', async () => {
    const window = await parted(
      async (first, [a, b, c]) => {
        for (const { id } of [a, b]) await first.ask('cards.suspend', id);
        await rekey(first, c);
      },
      async ({ ask }, [, b, , d]) => {
        for (const { id } of [b, d]) await ask('cards.suspend', id);
        await ask('cards.reinstate', b.id);
      },
    );
    expect(window.preview.carried.whole).toBe(true);
    expect((await window.ask('cards.hotlist')).map(({ cardNumber }) => cardNumber).sort()).toEqual(
      [1, 2, 4].map(numberOf),
    );
    expect((await (await registerOf(window)).cards.byUid(window.cards[2].uid)).keyVersion).toBe(2);
  });

  test('keeps both logs, once each, so that the feed tells of every erasure', async () => {
    const window = await parted(
      ({ ask }, [a]) => ask('holders.erase', a.holderId),
      async ({ ask, issue }, [, b]) => {
        await ask('holders.erase', b.holderId);
        await issue(chipNumber(9), person('Between'));
      },
    );
    expect(window.preview.carried).toMatchObject({ whole: true, erased: 1, laterCards: 1 });
    await window.ask('backup.restore', { passphrase });
    await window.ask('session.signIn', ADMINISTRATOR);
    const register = await registerOf(window);
    const told = [];
    for await (const entry of await feedSince(register, START)) told.push(entry);
    expect(told.filter(({ kind }) => kind === 'erased').map(({ personId }) => personId)).toEqual(
      window.cards.slice(0, 2).map(({ holderId }) => holderId),
    );
    expect(told.filter(({ kind }) => kind === 'issued').at(-1).person.details.forename).toBe('Between');
    expect(await register.audit.verify()).toMatchObject({ sound: true });
  });

  test('does not sign an entry that was altered', async () => {
    const window = await parted(
      ({ ask }, [a]) => ask('cards.suspend', a.id),
      async (fresh, [, b]) => {
        await fresh.ask('cards.cancel', { id: b.id, reason: 'stolen' });
        const register = await registerOf(fresh);
        await sql`update audit set operator = 'Forged' where action = 'cancelled'`.execute(register.db);
        await register.close();
      },
    );
    expect(await (await registerOf(window)).audit.list({ operator: 'Forged' }, 1)).toEqual([]);
    expect(await window.ask('cards.hotlist')).toHaveLength(2);
  });

  test('is refused if both gave one number', async () => {
    await expect(
      parted(
        ({ issue }) => issue(chipNumber(8), person('Eve')),
        ({ issue }) => issue(chipNumber(9), person('Hal')),
        ['none'],
      ),
    ).rejects.toThrow(/0005 was given twice: to Hal \w+ here, and to Eve \w+ in the backup/);
  });

  test('names an operator who has left, and someone erased from a batch who was given a card', async () => {
    let batchId;
    const { preview } = await parted(
      async ({ ask }) => {
        await ask('holders.eraseWaiting', { batchId, position: 1 });
        await ask('operators.remove', (await ask('operators.list')).at(-1).id);
      },
      async ({ ask, pcsc }) => {
        await ask('batch.start', { id: batchId, readers: ['Desk reader'], testCard: false });
        pcsc.lay(chipNumber(9));
        await vi.waitUntil(async () => (await ask('batch.view', batchId)).done, 20_000);
        await ask('batch.pause');
      },
      undefined,
      async ({ ask }) => {
        const bytes = new TextEncoder().encode(
          'Forename,Surname,DOB,House,Postcode\nRos,Pupil,1/1/2014,1,ZZ2 2AB\nQuin,Pupil,2/2/2014,2,ZZ3 3AB',
        );
        await ask('import.open', { scheme: 'exampleshire-card', file: { name: 'two.csv', bytes } });
        batchId = await ask('import.store');
        await ask('operators.add', { ...CLERK, role: 'clerk' });
      },
    );
    expect(describeRestore(preview).undone).toEqual([
      expect.stringContaining('given a card here: Ros Pupil.'),
      expect.stringContaining(`sign in here: ${CLERK.name}.`),
    ]);
  });
});

test('a version that a restore took back is not published again as another', async () => {
  const { ask } = await usedSinceBackup();
  await ask('backup.restore', { passphrase });
  await ask('session.signIn', ADMINISTRATOR);
  await ask('scheme.publish', { ...OWN_SCHEME, id: 'exampleshire-card', validityMonths: 2 });
  expect((await ask('app.view')).schemes[0].version).toBe(3);
});

test('the last number is asked for in a range that was used without being published', async () => {
  const { ask, home, saves } = await liveWindow();
  const admin = await signIn(premisesAt(home), ADMINISTRATOR.name, ADMINISTRATOR.passphrase);
  const numbers = { ...OWN_SCHEME.numbers, first: '6337990000000001', last: '6337990000009999' };
  await keepDefinition(admin.register.db, { ...OWN_SCHEME, id: 'from-a-file', name: 'From a file', numbers });
  await admin.register.close();
  const fresh = await windowOn();
  fresh.dialog.opens = join(saves, 'kept.backup');
  renameSync(await ask('backup.make', { passphrase }), fresh.dialog.opens);
  const { numberQuestions } = await fresh.ask('backup.preview', { passphrase });
  expect(numberQuestions.map(({ scheme }) => scheme)).toEqual([OWN_SCHEME.name, 'From a file']);
});

test('a daily backup from before a restore is never replaced', async () => {
  const { ask, dialog, clock, home } = await usedSinceBackup();
  dialog.folder = scratchFolder();
  await ask('backup.startDaily', { passphrase });
  const path = join(dialog.folder, readdirSync(dialog.folder)[0]);
  const better = readFileSync(path);
  await ask('session.signOut');
  rmSync(homePath.liveRegister(home));
  await ask('backup.restoreToNewDesk', { passphrase, lastNumbers: ['none'] });
  await ask('session.signIn', ADMINISTRATOR);
  await ask('backup.startDaily', { passphrase });
  for (let day = 0; day < DAILY_BACKUPS_KEPT; day++) {
    clock.now = new Date(clock.now.getTime() + 86_400_000);
    await ask('backup.startDaily', { passphrase });
  }
  expect([readFileSync(path).equals(better), readdirSync(dialog.folder).length]).toEqual([
    true,
    DAILY_BACKUPS_KEPT + 1,
  ]);
});

test.each(['before signing in', 'while signed in'])(
  'a log that is deleted whole %s does not verify',
  async (when) => {
    const { ask, home } = await usedSinceBackup();
    const { register } = await signIn(premisesAt(home), ADMINISTRATOR.name, ADMINISTRATOR.passphrase);
    await sql`delete from audit`.execute(register.db);
    await sql`delete from notes`.execute(register.db);
    await register.close();
    if (when === 'before signing in') await ask('session.signIn', ADMINISTRATOR);
    expect(await ask('audit.verify')).toMatchObject({ sound: false });
  },
);

test('an older register put back by hand does not verify, and gives no number twice', async () => {
  const older = join(scratchFolder(), 'older.db');
  const { ask, home, issue } = await usedSinceBackup((window) =>
    cpSync(homePath.liveRegister(window.home), older),
  );
  await ask('session.signOut');
  cpSync(older, homePath.liveRegister(home));
  await ask('session.signIn', ADMINISTRATOR);
  expect(await ask('audit.verify')).toMatchObject({ sound: false });
  expect((await issue(chipNumber(9), person('Next'))).card.holder.cardNumber).toBe(numberOf(5));
});

test.each([
  ['between its two renames is finished', (live) => renameSync(live, `${live}-before-1`)],
  ['before them is thrown away', () => {}],
])('a restore that was killed %s at the next start', async (_, then) => {
  const { home, close } = await usedSinceBackup();
  await close();
  cpSync(homePath.live(home), homePath.live(homePath.restoring(home)), { recursive: true });
  then(homePath.live(home));
  const window = await windowOn(home);
  await window.ask('session.signIn', ADMINISTRATOR);
  expect([await namesOnCards(window), existsSync(homePath.restoring(home))]).toEqual([
    ['Kept', 'Later'],
    false,
  ]);
});

test('backups are asked for, made daily, and thinned', async () => {
  const { ask, dialog, clock, home } = await liveWindow();
  const backup = async () => (await ask('app.view')).backup;
  const later = (days) => (clock.now = new Date(clock.now.getTime() + days * 86_400_000));
  expect((await backup()).need).toBe('first');
  await ask('backup.make', { passphrase });
  expect(await backup()).toEqual({ lastAt: clock.now.toISOString() });
  later(8);
  expect((await backup()).need).toBe('old');
  await ask('keys.generate', SCHEME_KEY_ROLES);
  await ask('keys.store', { systemId: '' });
  expect((await backup()).need).toBe('keys');

  dialog.folder = home;
  await expect(ask('backup.startDaily', { passphrase })).rejects.toThrow('lost with it');
  dialog.folder = scratchFolder();
  writeFileSync(join(dialog.folder, 'cardwright-daily-another-desk-2020-01-01.backup'), '');
  await ask('backup.startDaily', { passphrase });
  await ask('operators.add', { ...CLERK, role: 'clerk' });
  for (let day = 0; day < 9; day++) {
    later(1);
    await ask('session.signIn', CLERK);
    await vi.waitUntil(async () => (await backup()).lastAt === clock.now.toISOString(), 20_000);
  }
  await vi.waitFor(() => expect(readdirSync(dialog.folder)).toHaveLength(8), 20_000);
  const before = readdirSync(dialog.folder);
  later(-20);
  for (let day = 0; day < 2; day++) {
    later(1);
    await ask('session.signIn', { ...CLERK, dateIsRight: true });
    await vi.waitUntil(async () => (await backup()).lastAt === clock.now.toISOString(), 20_000);
  }
  await vi.waitFor(() => expect(readdirSync(dialog.folder)).toHaveLength(8), 20_000);
  expect(
    readdirSync(dialog.folder).filter((name) => !before.includes(name)),
    'with the clock put right',
  ).toHaveLength(2);
  rmSync(dialog.folder, { recursive: true });
  later(1);
  await ask('session.signIn', CLERK);
  await vi.waitFor(
    async () => expect((await ask('app.view')).notices.join()).toContain('was not made'),
    20_000,
  );
  await ask('session.signIn', ADMINISTRATOR);
  expect(await ask('audit.list', { filter: { action: 'not-exported' } })).not.toEqual([]);
});

describe.runIf(hasPostgres)('on a shared register', () => {
  async function shared() {
    const postgres = await startPostgres();
    onTestFinished(() => postgres.remove());
    const server = postgres.newDatabase();
    return { postgres, server, window: await usedSinceBackup(({ ask }) => ask('server.connect', server)) };
  }

  test('all is carried forward from the server', async () => {
    const { window } = await shared();
    await window.ask('backup.restore', { passphrase });
    await expectNothingUndone(window);
  });

  test('with the server away, keys are kept and the last number is asked for', async () => {
    const { postgres, window } = await shared();
    postgres.stop();
    await window.ask('session.signIn', ADMINISTRATOR);
    await expect(window.ask('backup.restore', { passphrase })).rejects.toThrow('Give the last card number');
    await window.ask('backup.restore', { passphrase, lastNumbers: [numberOf(40)] });
    await window.ask('session.signIn', ADMINISTRATOR);
    expect((await window.ask('keys.view')).versions).toHaveLength(2);
    expect((await window.issue(chipNumber(9), person('Next'))).card.holder.cardNumber).toBe(numberOf(41));
  });

  test('a database that was emptied is refused, and left empty', async () => {
    const { postgres, server, window } = await shared();
    const db = await openPostgres(server);
    await sql`drop schema public cascade`.execute(db);
    await sql`create schema public`.execute(db);
    await db.destroy();
    await window.ask('session.signOut');
    await expect(window.ask('session.signIn', ADMINISTRATOR)).rejects.toThrow('emptied');
    expect(postgres.dump(server)).not.toContain('CREATE TABLE');
    await window.ask('backup.restoreToNewDesk', { passphrase, lastNumbers: ['none'] });
    await window.ask('session.signIn', ADMINISTRATOR);
    expect((await window.issue(chipNumber(9), person('Next'))).card.holder.cardNumber).toBe(numberOf(5));
  });

  test('a snapshot holds nobody up, and does not see what they do', async () => {
    const { server, window } = await shared();
    const db = await openPostgres(server);
    onTestFinished(() => db.destroy());
    await withServerSnapshot(db, async (snapshot) => {
      const before = await countRows(snapshot, 'cards');
      await window.issue(chipNumber(9), person('Meanwhile'));
      expect([await countRows(snapshot, 'cards'), await countRows(db, 'cards')]).toEqual([
        before,
        before + 1,
      ]);
    });
  });
});
