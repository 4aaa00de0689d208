import { readFileSync, rmSync, statSync } from 'node:fs';
import { sql } from 'kysely';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Failure } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import { example, TESS } from '../../shared/testing/people';
import { PRACTICE_KEYRING } from '../keys/keyring';
import { intercept } from '../reader/card-link';
import { tapSimulated } from '../reader/simulator-link';
import { amend, blank, chipNumber, issue, issuerOn, requestFor } from '../testing/bench';
import { ADMINISTRATOR, liveWindow, namesOnCards, windowOn } from '../testing/live';
import { hasPostgres, startPostgres } from '../testing/postgres';
import { auditCsv } from '../workstation/audit/audit-csv';
import { homePath } from '../workstation/data/home';
import { amendCard } from '../workstation/issuing/amend';
import { finishCard, issueCard } from '../workstation/issuing/issue';
import { everyRow } from './copy';
import { latestOnHotlist } from './hotlist';
import { openPostgres } from './postgres';
import { openSqlite } from './sqlite';
import { atOnce, guard, inTurn, noteWritten, readNote } from './transaction';

let postgres;
beforeAll(async () => void (postgres = hasPostgres && (await startPostgres())), 60_000);
afterAll(() => postgres && postgres.remove());

async function sharedIssuer(server, name) {
  const issuer = issuerOn(await openPostgres(server), name);
  onTestFinished(() => issuer.register.close());
  return issuer;
}

async function allRows(db) {
  const batches = [];
  for await (const batch of everyRow(db)) batches.push(batch);
  return batches;
}

const ENGINES = [
  ['SQLite', async () => issuerOn(await openSqlite(':memory:', PRACTICE_KEYRING.registerKey))],
  ...(hasPostgres ? [['PostgreSQL', () => sharedIssuer(postgres.newDatabase())]] : []),
];

const PEOPLE = [
  { ...TESS, forename: 'Zoë', surname: 'O’Madeup-Jones', postcode: 'ZZ9 9ZZ' },
  { ...TESS, forename: 'Sam John', surname: 'Specimen', dateOfBirth: '1957-11-03' },
  { ...TESS, forename: 'Sam', surname: 'Specimens' },
  {
    ...TESS,
    forename: "Robert'); drop table cards;--",
    surname: '100%',
    dateOfBirth: '2001-01-01',
    postcode: 'ZZ10 1AA',
  },
];

describe.each(ENGINES)('the register on %s', (_, open) => {
  async function populated() {
    const issuer = await open();
    const cards = [];
    for (const [n, person] of PEOPLE.entries())
      cards.push((await issue(issuer, chipNumber(n + 1), example, person)).card);
    return { issuer, cards, ...issuer.register };
  }

  test('keeps a row that is still to fix, until it is fixed or removed', async () => {
    const issuer = await open();
    const [{ batches, holders }, by] = [issuer.register, issuer.actor()];
    const lines = PEOPLE.slice(0, 3).map((details, row) => ({
      details: { ...details, services: {} },
      unfixed: { row },
    }));
    const id = await batches.create('list', example, lines, 0, by);
    await batches.mend(id, 1, { details: lines[0].details }, by);
    await batches.removeUnfixed(id, 2, by);
    await expect(batches.mend(id, 2, lines[1], by)).rejects.toThrow('fixed or removed already');
    expect(await batches.summaries()).toMatchObject([{ total: 1, unfixed: 1 }]);
    expect(await batches.unfixed(id)).toEqual([{ position: 3, ...lines[2] }]);
    expect(await holders.searchWaiting('sam', 9)).toMatchObject([{ isUnfixed: true }]);
  });

  test('finds people as their details are typed', async () => {
    const { holders } = await populated();
    const searches = {
      zoe: [0],
      'ZOË jones': [0],
      "o'made": [0],
      omadeup: [0],
      spec: [1, 2],
      'sam specimen': [1, 2],
      'specimen, s': [1, 2],
      'spe jo': [1],
      'john sam spec': [1],
      '3/11/1957': [1],
      '3 Nov 1957': [1],
      '1957-11-03': [1],
      'sam 29/02/1980': [2],
      zz99zz: [0],
      'zz1 1': [1, 2],
      zz1: [1, 2, 3],
      'zz11zz sam j': [1],
      '6337 1000 0000 0003': [2],
      63371000: [0, 1, 2, 3],
      '04:00:00:00:00:00:02': [1],
      'drop table': [3],
      '%': [],
      nobody: [],
      '': [],
    };
    for (const [text, expected] of Object.entries(searches)) {
      expect((await holders.search(text, 10)).map(({ details }) => fullName(details)).sort(), text).toEqual(
        expected.map((n) => fullName(PEOPLE[n])).sort(),
      );
    }
    expect(await holders.search('spec', 1)).toMatchObject([{ card: { status: 'issued' } }]);
  });

  test('points out a likely duplicate', async () => {
    const { holders } = await populated();
    const alike = async (details) =>
      (await holders.othersLike(example, { ...PEOPLE[0], services: {}, ...details })).duplicates.length;
    expect([
      await alike({ forename: 'ZOE', postcode: 'ZZ2 2ZZ' }),
      await alike({ surname: 'Married' }),
      await alike({ dateOfBirth: '1980-02-28' }),
    ]).toEqual([1, 1, 1]);
    expect(await alike({ forename: 'Parent', dateOfBirth: '1950-01-01' })).toBe(0);
  });

  test('hotlists the old card only when its replacement is whole', async () => {
    const { issuer, cards: store } = await populated();
    const [old] = await store.latest('issued', 1);
    const [card, existing] = [chipNumber(9), { id: old.holderId, revision: 1, reason: 'stolen' }];
    const request = { ...requestFor(example, TESS), existing };
    await expect(
      issueCard(issuer, tapSimulated(card, { exchange: 40, when: 'after' }), request),
    ).rejects.toMatchObject({ code: 'card-lost' });
    expect(await latestOnHotlist(issuer.register.db)).toEqual([]);
    await finishCard(issuer, tapSimulated(card));
    expect(await latestOnHotlist(issuer.register.db)).toMatchObject([
      { cardNumber: old.holder.cardNumber, uid: old.uid, reason: 'stolen' },
    ]);
    expect((await store.ofHolder(old.holderId)).map(({ status }) => status)).toEqual(['issued', 'cancelled']);
    expect(await issuer.register.audit.tally('2026-01-01')).toEqual([
      { day: '2026-01-15', desk: 'Desk 1', issued: 4, replaced: 1, failed: 1 },
    ]);
    expect(await store.expiring('2031-01-01', '2031-02-01', 2)).toMatchObject({
      count: 4,
      soonest: [{}, {}],
    });
  });

  test('refuses to amend or reissue a cancelled card, or to save over a newer record', async () => {
    const [issuer, card] = [await open(), blank()];
    const { id, holderId } = (await issue(issuer, card, example, TESS)).card;
    const stale = {
      input: { ...TESS, surname: 'Late' },
      expected: { cardId: id, holder: { id: holderId, revision: 1 } },
    };
    await amend(issuer, card, { ...TESS, surname: 'First' });
    await expect(amendCard(issuer, tapSimulated(card), stale)).rejects.toMatchObject({
      code: 'conflict',
      cardState: 'unchanged',
    });
    await issuer.register.cards.cancel(id, 'lost', issuer.actor());
    await expect(amend(issuer, card, TESS)).rejects.toThrow('is cancelled');
    await expect(issue(issuer, card, example, { ...TESS, surname: 'First' })).rejects.toThrow('is cancelled');
  });

  test('erases a person wholly, and still never reuses their number', async () => {
    const { issuer, db, holders, audit } = await populated();
    const [{ id, card }] = await holders.search('zoe', 1);
    await holders.setPhoto({ id, revision: 1 }, 'data:image/jpeg;base64,LIKENESS', issuer.actor());
    await holders.erase(id, issuer.actor());
    expect(JSON.stringify(await allRows(db))).not.toMatch(/madeup|zz9|LIKENESS|4D6164657570/i);
    expect(await latestOnHotlist(issuer.register.db)).toMatchObject([
      { cardNumber: card.cardNumber, reason: 'erased' },
    ]);
    await expect(
      issue(issuer, chipNumber(9), example, { ...TESS, cardNumber: card.cardNumber }),
    ).rejects.toThrow('never used twice');
    expect(await audit.verify()).toMatchObject({ sound: true });
  });

  test('erases only those past the retention period', async () => {
    const { issuer, holders, cards: store } = await populated();
    const [lost] = await store.latest('issued', 1);
    await store.cancel(lost.id, 'lost', issuer.actor());
    await holders.setRetention(12, issuer.actor());
    expect([
      (await holders.retention('2027-01-15')).due,
      (await holders.retention('2027-01-16')).due,
      (await holders.retention('2032-01-16')).due,
    ]).toEqual([0, 1, 4]);
    await holders.eraseDue('2027-01-16', issuer.actor());
    expect(await holders.search('6337', 9)).toHaveLength(3);
  });

  test('keeps an audit log that filters, and that holds nothing personal', async () => {
    const { audit } = await populated();
    const entries = await audit.list({}, 99);
    expect(JSON.stringify(entries)).not.toMatch(/Specimen|ZZ1|1957|63371000|04000000/);
    const count = async (filter, before) => (await audit.list(filter, 99, before)).length;
    expect([
      await count({ action: 'issued' }),
      await count({ operator: 'TEST', to: '2026-01-15' }),
      await count({ desk: '%' }),
      await count({ from: '2026-01-16' }),
      await count({}, 3),
    ]).toEqual([4, 8, 0, 0, 2]);
  });

  test('an entry that is altered while it is queued is noticed, and one left by a killed desk is chained on', async () => {
    const { db, issuer } = await populated();
    const { audit } = issuerOn(db).register;
    expect(await audit.verify()).toMatchObject({ sound: true, entries: 8 });
    await inTurn(db, [issuer.register.audit.entry(issuer.actor(), { action: 'issued' })]);
    await sql`update notes set value = replace(value, 'Tester', 'Somebody')`.execute(db);
    expect(await audit.verify()).toEqual({ sound: false, problem: 'An entry after 8 has been altered.' });
  });

  test('a change whose guard fails leaves nothing', async () => {
    const { db } = await populated();
    const stop = new Failure('conflict', 'Stopped.');
    const steps = (holds) => [
      noteWritten(db, 'before', '1'),
      guard(db, sql`1 = ${holds}`, stop),
      noteWritten(db, 'after', '1'),
    ];
    const notes = async () => [await readNote(db, 'before'), await readNote(db, 'after')];
    await expect(atOnce(db, steps(0))).rejects.toBe(stop);
    expect(await notes()).toEqual([undefined, undefined]);
    await atOnce(db, steps(1));
    expect(await notes()).toEqual(['1', '1']);
  });

  test.each([
    ["update audit set operator = 'Somebody' where seq = 3", 'Entry 3 has been altered'],
    ['delete from audit where seq = 3', 'Entry 3 is missing'],
    ['delete from audit where seq > 6', 'after 6 have been removed'],
    ["delete from notes where name = 'audit head'", 'have been removed'],
  ])('notices: %s', async (tampering, problem) => {
    const { db, audit } = await populated();
    expect(await audit.verify()).toMatchObject({ sound: true, entries: 8 });
    await sql.raw(tampering).execute(db);
    expect(await audit.verify()).toEqual({ sound: false, problem: expect.stringContaining(problem) });
  });
});

test('exported CSV cannot run as a formula', () => {
  expect(
    auditCsv([
      {
        seq: 1,
        at: 'then',
        desk: '@desk',
        operator: '=HYPERLINK("x")',
        action: 'issued',
        detail: '-1+1',
        hash: 'A',
      },
    ]),
  ).toContain(`'@desk,"'=HYPERLINK(""x"")",Issued a card,'-1+1`);
});

const passphrase = 'thimble harbour juniper';
const holder = { ...TESS, pin: '4821' };

if (hasPostgres) {
  describe('several desks', () => {
    test('eight issuing at once never share a number, and only one of them wins an edit', async () => {
      const server = postgres.newDatabase();
      const desks = await Promise.all([1, 2, 3, 4, 5, 6, 7, 8].map((n) => sharedIssuer(server, `Desk ${n}`)));
      const issueFive = async (issuer, n) => {
        const cards = [];
        for (let card = 0; card < 5; card++)
          cards.push((await issue(issuer, chipNumber(10 * n + card), example, TESS)).card);
        return cards;
      };
      const cards = (await Promise.all(desks.map(issueFive))).flat();
      expect(new Set(cards.map((card) => card.holder.cardNumber)).size).toBe(40);

      const edits = await Promise.allSettled(
        desks.map((issuer) =>
          issuer.register.holders.setPhoto(
            { id: cards[0].holderId, revision: 1 },
            issuer.actor().desk,
            issuer.actor(),
          ),
        ),
      );
      expect(edits.map(({ reason }) => reason?.code ?? 'saved').sort()).toEqual([
        ...Array(7).fill('conflict'),
        'saved',
      ]);
      expect(await desks[0].register.audit.verify()).toMatchObject({ sound: true, entries: 81 });
    });

    test('a server that dies in mid-card is said to be gone, and another desk finishes the card', async () => {
      const server = postgres.newDatabase();
      const [first, second, card] = [await sharedIssuer(server), await sharedIssuer(server), blank()];
      let exchanges = 0;
      const link = intercept(
        tapSimulated(card),
        (apdu, send) => (++exchanges === 40 && postgres.stop(), send(apdu)),
      );
      const failure = await issueCard(first, link, requestFor(example, TESS)).catch((error) => error);
      const refusal = await issue(first, chipNumber(2), example, TESS).catch((error) => error);
      postgres.start();
      expect(failure).toMatchObject({
        code: 'register-offline',
        cardState: 'half-written',
        message: expect.stringContaining('cannot be reached'),
      });
      expect(refusal).toMatchObject({ code: 'register-offline', cardState: 'unchanged' });
      expect(await finishCard(second, tapSimulated(card))).toMatchObject({ outcome: 'finished' });
      expect((await issue(first, chipNumber(2), example, TESS)).card.holder.cardNumber).toBe(
        '6337100000000002',
      );
    });

    test('a register is moved whole, and joined only by desks with its keys', async () => {
      const [first, second, server, card] = [
        await liveWindow(),
        await windowOn(),
        postgres.newDatabase(),
        blank(),
      ];
      await first.issue(chipNumber(1), holder);
      await first
        .issue(
          {
            atr: card.atr,
            reset: () => card.reset(),
            exchange: (apdu) => (apdu[1] === 0x3b ? new Uint8Array() : card.exchange(apdu)),
          },
          { ...holder, forename: 'Half' },
        )
        .catch(() => {});
      await expect(first.ask('server.connect', { ...server, password: 'wrong' })).rejects.toThrow(
        'refused the user name or the password',
      );
      await expect(first.ask('server.connect', { ...server, certificate: undefined })).rejects.toThrow(
        'cannot be trusted',
      );
      await expect(first.ask('server.connect', { ...server, database: 'absent' })).rejects.toThrow(
        'no database of that name',
      );
      await first.ask('server.connect', server);
      expect(statSync(homePath.liveRegister(first.home), { throwIfNoEntry: false })).toBeUndefined();
      expect(
        JSON.stringify([
          first.heard,
          await first.ask('server.view'),
          readFileSync(homePath.vault(first.home), 'utf8'),
        ]),
      ).not.toContain(server.password);

      await second.ask('setup.begin', {
        ...ADMINISTRATOR,
        keys: { file: first.upload(await first.ask('keys.export', { passphrase })), passphrase },
      });
      await second.ask('server.connect', server);
      await second.ask('station.chooseReader', 'Desk reader');
      await second.lay(card);
      await second.ask('desk.finish', { testCard: false });
      expect([await namesOnCards(first), (await first.ask('audit.verify')).sound]).toEqual([
        ['Half', 'Tess'],
        true,
      ]);
      await expect((await liveWindow()).ask('server.connect', server)).rejects.toThrow(
        'belongs with other keys',
      );

      // A backup of a shared register comes back as a desk's own.
      second.dialog.opens = await second.ask('backup.make', { passphrase });
      rmSync(homePath.vault(second.home));
      await second.ask('backup.restoreToNewDesk', { passphrase });
      await second.ask('session.signIn', ADMINISTRATOR);
      expect([await namesOnCards(second), await second.ask('server.view')]).toEqual([
        ['Half', 'Tess'],
        undefined,
      ]);
    });

    test('while the server is away only an administrator gets in, and that is logged afterwards', async () => {
      const { ask, attempt } = await liveWindow();
      const clerk = { name: 'Cleo Clerk', passphrase };
      await ask('operators.add', { ...clerk, role: 'clerk' });
      await ask('server.connect', postgres.newDatabase());
      postgres.stop();
      const answers = [
        await attempt('session.signIn', clerk),
        await attempt('session.signIn', ADMINISTRATOR),
        await attempt('app.view'),
      ];
      postgres.start();
      expect(answers).toMatchObject([
        { failure: { code: 'register-offline' } },
        { ok: true },
        { value: { offline: true } },
      ]);
      await ask('session.signIn', ADMINISTRATOR);
      expect((await ask('audit.list', { filter: { action: 'signed-in' } }))[1].detail).toContain(
        'could not be reached',
      );
    });
  });
}
