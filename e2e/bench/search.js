import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sql } from 'kysely';
import { keepDefinition } from '../../electron/register/scheme-store';
import { openPracticeIssuer } from '../../electron/workstation/accounts/issuer';
import { termsOf } from '../../shared/holder/search-terms';
import { SEARCH_RESULTS } from '../../shared/ipc/people/types';
import { builtInScheme } from '../../shared/scheme/built-in';

const SIZES = [100_000, 1_000_000];
const PEOPLE_LOOKED_UP = 150;
const SYLLABLES =
  'al an ar be bro ca ch da el fa go ha il jo ke la ma mor ne ol pa ri sa smi ta th un wi wy ze'.split(' ');

/** The same made-up person for the same number. A few names are very common, as real ones are. */
export function person(n) {
  let state = Math.imul(n + 1, 0x9e3779b1);
  const random = () => (
    (state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39),
    ((state ^ (state >>> 13)) >>> 0) / 2 ** 32
  );
  const name = (variety, ending) =>
    [...Math.floor(variety ** random() + 30).toString(30)]
      .map((digit) => SYLLABLES[parseInt(digit, 30)])
      .join('') + ending;
  const pick = (count) => Math.floor(random() * count);
  return {
    forename: name(3000, 'a'),
    surname: name(60_000, 'son'),
    dateOfBirth: new Date(Date.UTC(1930, 0, 1 + pick(32_000))).toISOString().slice(0, 10),
    houseNumber: String(1 + pick(200)),
    postcode: `ZZ${1 + pick(60)} ${pick(10)}${String.fromCharCode(65 + pick(10), 65 + pick(26))}`,
    services: {},
  };
}

/** With all else that a caller might be found by. */
function recordOf(n) {
  const details = person(n);
  return {
    ...details,
    surname: `${n % 20 ? '' : 'O’'}${details.surname}`,
    phone: `01632 ${String(n).padStart(6, '0')}`,
    services: { library: { DF01: `L${String(n).padStart(7, '0')}` } },
  };
}

const idOf = (n) => (Math.imul(n, 0x9e3779b1) >>> 0).toString(16).padStart(20, '0');
const numberOf = (n) => String(6337100000000001 + n);
const uidOf = (n) => `04${idOf(n).slice(-8).toUpperCase()}0080`;

/** Straight into the tables, without card images or audit entries: searching reads neither. */
export async function fill(db, from, to, engine = 'sqlite') {
  const digest = await keepDefinition(db, builtInScheme('example'));
  if (engine === 'sqlite') await sql`pragma cache_size = -1500000`.execute(db);
  await db.transaction().execute(async (transaction) => {
    const insert = (table, columns, rows) => {
      const values = rows[0].map(
        (value, at) => `cast(value ->> ${at} as ${typeof value === 'number' ? 'integer' : 'text'})`,
      );
      const each = sql.raw(engine === 'sqlite' ? 'json_each' : 'json_array_elements');
      return sql`insert into ${sql.table(table)} (${sql.raw(columns)}) select ${sql.raw(values.join())} from ${each}(${JSON.stringify(rows)})`.execute(
        transaction,
      );
    };
    for (let start = from; start < to; start += 20_000) {
      const people = Array.from({ length: 20_000 }, (_, offset) => [
        start + offset,
        recordOf(start + offset),
      ]);
      await insert(
        'holders',
        'id,details,revision,created_at,last_card_ends',
        people.map(([n, details]) => [idOf(n), JSON.stringify(details), 1, '2026', '2031-01-01']),
      );
      await insert(
        'search_terms',
        'term,holder_id',
        people.flatMap(([n, details]) => termsOf(details).map((term) => [term, idOf(n)])),
      );
      await insert(
        'cards',
        'id,holder_id,card_number,expiry,uid,chip,status,scheme_digest,key_version,lost_bytes,begun_at',
        people.map(([n]) => [
          idOf(n),
          idOf(n),
          numberOf(n),
          '2031-01-01',
          uidOf(n),
          'ev1-4k',
          'issued',
          digest,
          1,
          0,
          '2026',
        ]),
      );
    }
  });
}

/** Each way of looking for one person, and what is sent as it is typed. */
function keystrokes(n) {
  const { forename, surname, dateOfBirth, postcode, phone, services } = recordOf(n);
  const [year, month, day] = dateOfBirth.split('-');
  const typed = (text) => [...text].map((_, end) => text.slice(0, end + 1));
  return {
    name: typed(`${forename} ${surname}`),
    'o brien': surname.includes('’') ? typed(surname.replace('’', ' ')) : [],
    postcode: typed(postcode),
    'date of birth': [`${surname} ${dateOfBirth}`, dateOfBirth],
    '3/3/50': [`${Number(day)}/${Number(month)}/${year.slice(2)}`],
    '03031950': [day + month + year],
    'card number or UID': [numberOf(n), uidOf(n)],
    'last four digits': [numberOf(n).slice(-4)],
    'borrower number': typed(services.library.DF01),
    phone: typed(phone),
  };
}

const at95 = (times) => times.toSorted((a, b) => a - b)[Math.floor(0.95 * times.length)];

/** In milliseconds, by the way of looking. */
async function timesOf(holders, size, people = PEOPLE_LOOKED_UP) {
  const times = {};
  for (let lookUp = 0; lookUp < people; lookUp++) {
    const n = (lookUp * 7919 * 83) % size;
    for (const [kind, texts] of Object.entries(keystrokes(n)))
      for (const text of texts) {
        const started = performance.now();
        const found = await holders.search(text, SEARCH_RESULTS);
        (times[kind] ??= []).push(performance.now() - started);
        if (!found.length && text.length > 2) throw new Error(`“${text}” found nobody`);
      }
  }
  return times;
}

export async function percentile95(holders, size, people) {
  return at95(Object.values(await timesOf(holders, size, people)).flat());
}

export async function benchSearch() {
  const premises = {
    home: mkdtempSync(join(tmpdir(), 'cardwright-bench-')),
    now: () => new Date(),
    deskName: () => 'Bench',
  };
  try {
    const results = [];
    for (const [at, size] of SIZES.entries()) {
      const filling = await openPracticeIssuer(premises);
      await fill(filling.register.db, SIZES[at - 1] ?? 0, size);
      await filling.register.close();
      // Opened afresh, so that it is measured with the product's own cache.
      const { register } = await openPracticeIssuer(premises);
      const times = await timesOf(register.holders, size);
      results.push(at95(Object.values(times).flat()));
      await register.close();
      console.log(
        `Search, 95th percentile, ${size.toLocaleString('en-GB')} cardholders: ${results[at].toFixed(1)} ms (goal: 50)`,
      );
      for (const [kind, some] of Object.entries(times)) console.log(`  ${kind}: ${at95(some).toFixed(1)} ms`);
    }
    console.log(
      `Ten times the register takes ${(results[1] / results[0]).toFixed(2)} times as long (goal: 2)`,
    );
  } finally {
    rmSync(premises.home, { recursive: true, force: true });
  }
}
