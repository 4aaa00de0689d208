import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { sql } from 'kysely';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fromHex, toHex } from '../../shared/bytes';
import { starter, TESS_WITH_EVERYTHING, UID } from '../../shared/testing/people';
import { PRACTICE_KEYRING } from '../keys/keyring';
import { derivePinKeys, unsealPinKeys } from '../keys/pin-keys';
import { blank, chipNumber, issue, issuerOn, premisesAt, scratchFolder } from '../testing/bench';
import { openPracticeIssuer } from '../workstation/accounts/issuer';
import { homePath } from '../workstation/data/home';
import { keepDefinition } from './scheme-store';
import { openSqlite } from './sqlite';
import { SQLITE_DRIVER } from './sqlite-drivers';

const { registerKey } = PRACTICE_KEYRING;

test('what is recorded is there after a restart, and unreadable on the disk', async () => {
  const home = scratchFolder();
  const issuer = await openPracticeIssuer(premisesAt(home));
  await issue(issuer, blank(), starter, { ...TESS_WITH_EVERYTHING, forename: 'Zoë' });
  const folder = dirname(homePath.practiceRegister(home));
  for (const name of readdirSync(folder))
    expect(readFileSync(join(folder, name), 'latin1')).not.toMatch(/Testcard|SQLite format/);
  await issuer.register.close();

  const { register } = await openPracticeIssuer(premisesAt(home));
  const record = await register.cards.byUid(UID);
  expect(record).toMatchObject({ status: 'issued', scheme: starter, holder: { forename: 'Zoë' } });
  expect(record.holder).not.toHaveProperty('pin');
  const pinKeys = derivePinKeys(PRACTICE_KEYRING.sets[0], UID, '4821');
  expect(record.sealedPinKeys).not.toContain(toHex(pinKeys['3des'].bytes));
  expect(unsealPinKeys(PRACTICE_KEYRING, UID, record.sealedPinKeys)).toEqual(pinKeys);
  expect(() => unsealPinKeys(PRACTICE_KEYRING, '04000000000000', record.sealedPinKeys)).toThrow();
  await register.close();
});

test('a register from a newer version, or under another key, is refused untouched', async () => {
  const path = join(scratchFolder(), 'register.db');
  const db = await openSqlite(path, registerKey);
  await db.updateTable('register_version').set({ version: 999 }).execute();
  await db.destroy();
  const before = readFileSync(path);
  await expect(openSqlite(path, registerKey)).rejects.toThrow('newer Cardwright');
  await expect(openSqlite(path, fromHex('00'.repeat(32)))).rejects.toThrow('other keys');
  expect(readFileSync(path).equals(before)).toBe(true);
});

test('an older register’s people are indexed again, and closed if their last card was “No longer eligible”', async () => {
  const path = join(scratchFolder(), 'register.db');
  const old = await openSqlite(path, registerKey, { version: 2 });
  const digest = await keepDefinition(old, starter);
  const reasons = { ended: ['lost', 'ineligible'], back: ['ineligible', null], lost: ['lost'] };
  for (const [id, cards] of Object.entries(reasons)) {
    const details = JSON.stringify({ forename: id, surname: 'van der Voorbeeld', services: {} });
    await old
      .insertInto('holders')
      .values({ id, details, revision: 1, created_at: '2020', last_card_ends: '2031' })
      .execute();
    for (const [n, reason] of cards.entries())
      await old
        .insertInto('cards')
        .values({
          id: id + n,
          holder_id: id,
          card_number: id + n,
          uid: id + n,
          expiry: '2031',
          chip: 'ev1-4k',
          scheme_digest: digest,
          key_version: 1,
          lost_bytes: 0,
          begun_at: `202${n}`,
          status: reason ? 'cancelled' : 'issued',
          cancelled_at: reason && `202${n}`,
          reason,
        })
        .execute();
  }
  await old.destroy();
  const { register } = issuerOn(await openSqlite(path, registerKey));
  const found = await register.holders.search('vandervoorbeeld', 9);
  await register.close();
  expect(Object.fromEntries(found.map(({ id, closed = 'open' }) => [id, closed]))).toEqual({
    ended: 'ineligible',
    back: 'open',
    lost: 'open',
  });
});

// The better driver crashes on a Node that is too old for it, and libsql is not trusted on Windows.
const canRunBoth = SQLITE_DRIVER !== 'libsql' && process.platform !== 'win32';

test.runIf(canRunBoth).each([
  ['libsql', 'better-sqlite3-multiple-ciphers'],
  ['better-sqlite3-multiple-ciphers', 'libsql'],
])('a register made by %s is read and added to by %s, and goes back', async (first, second) => {
  const path = join(scratchFolder(), 'register.db');
  for (const [n, driver] of [first, second, first].entries()) {
    const issuer = issuerOn(await openSqlite(path, registerKey, { driver }));
    await issue(issuer, chipNumber(n), starter, { ...TESS_WITH_EVERYTHING, forename: 'Zoë' });
    expect(await issuer.register.holders.search('zoe', 10)).toHaveLength(n + 1);
    expect(await issuer.register.audit.verify()).toMatchObject({ sound: true, entries: 2 * (n + 1) });
    await issuer.register.close();
    expect(readFileSync(path, 'latin1')).not.toMatch(/Testcard|SQLite format/);
    await expect(openSqlite(path, new Uint8Array(32), { driver })).rejects.toThrow('other keys');
  }
});

test('registers can be opened and closed by the score, and a closed one removed at once', async () => {
  const folder = scratchFolder();
  const paths = Array.from({ length: 20 }, (_, n) => join(folder, `${n}.db`));
  const opened = await Promise.all(paths.map((path) => openSqlite(path, registerKey)));
  for (const [n, db] of opened.entries()) {
    await db.destroy();
    rmSync(paths[n]);
  }
  expect(readdirSync(folder)).toEqual([]);
});

test('a full disk is said to be full', async () => {
  const issuer = issuerOn(await openSqlite(':memory:', registerKey));
  await sql`pragma max_page_count = 1`.execute(issuer.register.db);
  await expect(issuer.register.schemes.saveDraft('x'.repeat(100_000))).rejects.toThrow('the disk is full');
  await issuer.register.schemes.saveDraft('\uFFFD is only a character');
  expect(await issuer.register.schemes.draft()).toBe('\uFFFD is only a character');
});

test.skipIf(process.platform === 'win32')('days are the desk’s own', async () => {
  vi.stubEnv('TZ', 'Europe/London');
  onTestFinished(() => vi.unstubAllEnvs());
  const { audit } = issuerOn(await openSqlite(':memory:', registerKey)).register;
  for (const at of ['2026-06-30T22:59:00.000Z', '2026-06-30T23:00:00.000Z', '2026-07-01T12:00:00.000Z'])
    await audit.record({ desk: 'Desk', operator: 'Tester', at }, { action: 'issued' });
  expect(await audit.tally('2026-06-01')).toMatchObject([
    { day: '2026-07-01', issued: 2 },
    { day: '2026-06-30', issued: 1 },
  ]);
  expect(await audit.list({ from: '2026-07-01', to: '2026-07-01' }, 9)).toHaveLength(2);
});
