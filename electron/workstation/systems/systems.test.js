import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { KOHA_COLUMNS, USUAL_COLUMNS } from '../../../shared/ipc/systems/types';
import { example, TESS, variantOf } from '../../../shared/testing/people';
import { latestOnHotlist } from '../../register/hotlist';
import { chipNumber, issue, requestFor } from '../../testing/bench';
import { engines } from '../../testing/engines';
import { batchRenewals } from '../batches/renewals';
import { writeHotlist } from '../cards/hotlist-file';
import { saveEdit, workOutUpdate } from '../people/update';
import { writeFeed } from './changes-feed';
import { matchList } from './match-list';

async function written(write) {
  let text = '';
  const result = await write(async (piece) => (text += piece));
  return { text, result };
}

describe.each(engines())('on %s', (_, open) => {
  async function deskWith(...people) {
    const issuer = await open();
    const cards = [];
    for (const [n, person] of people.entries())
      cards.push((await issue(issuer, chipNumber(n + 1), example, { ...TESS, ...person })).card);
    const feed = (request) =>
      written((append) => writeFeed(issuer, { columns: USUAL_COLUMNS, ...request }, append));
    return {
      ...issuer.register,
      store: issuer.register.cards,
      issuer,
      cards,
      by: issuer.actor(),
      feed,
      json: async (since) => JSON.parse((await feed({ format: 'json', since })).text),
      record: (details, scheme = example) =>
        issuer.register.holders.save(
          requestFor(scheme, { ...TESS, ...details }).holder,
          undefined,
          issuer.actor(),
        ),
    };
  }

  test('the feed goes on from its cursor, and says of the erased only that they are', async () => {
    const { issuer, cards, store, holders, by, json, feed } = await deskWith({}, { forename: 'Gone' });
    const [kept, gone] = cards;
    const first = await json();
    expect(first.changes).toMatchObject([
      { personId: kept.holderId, kind: 'issued', holder: { forename: 'Tess', status: 'valid' } },
      { personId: gone.holderId, kind: 'issued', cardNumber: gone.holder.cardNumber },
    ]);
    expect(await json(first.cursor)).toEqual({ changes: [], cursor: first.cursor });

    await saveEdit(
      issuer,
      await workOutUpdate(issuer, { cardNumber: kept.holder.cardNumber, town: 'Fable' }),
    );
    await store.cancel(kept.id, 'lost', by);
    await holders.erase(gone.holderId, by);
    const { changes } = await json(first.cursor);
    expect(changes).toMatchObject([
      { personId: kept.holderId, kind: 'updated', holder: { town: 'Fable' } },
      { kind: 'cancelled', reason: 'lost', holder: { status: 'cancelled' } },
      {},
    ]);
    expect(changes[2]).toEqual({ personId: gone.holderId, kind: 'erased', at: by.at });
    expect((await feed({ format: 'json' })).text).not.toMatch(/Gone|0000000002/);
    await expect(json('yesterday')).rejects.toThrow('is not a cursor');
    await expect(json('2-00000000')).rejects.toThrow('not from this register');
  });

  test('the feed leaves out notes, proofs and private services, card or no card', async () => {
    const { schemes, by, record, json, feed } = await deskWith({ notes: 'Secret', proofs: ['age'] });
    const scheme = variantOf(example, (draft) => {
      Object.assign(draft, { id: 'own', name: 'Own card' });
      Object.assign(draft.services[1], { id: 'clinic', private: true });
    });
    await schemes.publish(scheme, by);
    await record(
      { services: { clinic: { DF01: 'Secrèt' } }, chipSpelling: { 'services.clinic.DF01': 'Secret' } },
      scheme,
    );
    const { changes } = await json();
    expect(changes.map(({ kind }) => kind)).toEqual(['issued', 'created']);
    expect(JSON.stringify(changes)).not.toMatch(/Secr|clinic|proofs/);
    for (const field of ['notes', 'services.clinic.DF01'])
      await expect(feed({ format: 'csv', columns: [['x', field]] })).rejects.toThrow('There is no field');
  });

  test('its CSV has the columns asked for and no formula, and Koha’s has each borrower once', async () => {
    const { cards, store, holders, by, feed, record } = await deskWith(
      {
        surname: '=1+1',
        addressLines: ['A Street', 'B Row', 'C Green'],
        phone: '+44 1632 960001',
        services: { library: { DF01: 'L1' } },
      },
      { forename: 'Gone' },
    );
    await record({ forename: 'Cardless' });
    await store.setSuspended(cards[0].id, true, by);
    await holders.erase(cards[1].holderId, by);
    const columns = [
      ['Name', 'surname'],
      ['Tel', 'phone'],
      ['Borrower', 'services.library.DF01'],
      ['Branch', '"MAIN"'],
    ];
    expect((await feed({ format: 'csv', columns })).text).toMatch(
      /^Name,Tel,Borrower,Branch\r\n'=1\+1,01632960001,L1,MAIN\r\n/,
    );
    const { text, result } = await feed({ format: 'koha', columns: KOHA_COLUMNS });
    expect(parse(text, { columns: true })).toMatchObject([
      {
        cardnumber: '6337100000000001',
        firstname: 'Tess',
        address2: 'B Row, C Green',
        dateofbirth: '1980-02-29',
        dateexpiry: '2031-01-15',
        lost: '1',
        userid: cards[0].holderId,
      },
    ]);
    expect(result).toMatchObject({ count: 1, erased: [cards[1].holderId] });
  });

  test('the hotlist is written for terminals and for people', async () => {
    const { issuer, cards, store, by } = await deskWith({}, {}, {});
    const file = async (format) =>
      (await written((append) => writeHotlist(issuer.register, format, append))).text;
    expect([await file('numbers'), JSON.parse(await file('json'))]).toEqual(['', { cards: [] }]);
    for (const { id } of cards) await store.setSuspended(id, true, by);
    await store.cancel(cards[0].id, 'stolen', by);
    await store.setSuspended(cards[2].id, false, by);
    expect(await file('numbers')).toBe('6337100000000002\r\n6337100000000001\r\n');
    expect(await file('uids')).toBe('04000000000002\r\n04000000000001\r\n');
    expect(await file('csv')).toContain(
      'cardNumber,uid,expiry\r\n6337100000000002,04000000000002,2031-01-15\r\n',
    );
    expect(await file('spreadsheet')).toContain(
      `6337 1000 0000 0001,0400 0000 0000 01,2031-01-15,${by.at},Stolen`,
    );
    expect(JSON.parse(await file('json')).cards).toMatchObject([
      { reason: 'suspended' },
      { reason: 'stolen' },
    ]);
  });

  test('a list is certain only of those whom it names exactly', async () => {
    const { issuer, batches, by, record } = await deskWith({ forename: 'Carded', dateOfBirth: '1931-01-01' });
    await record({ forename: 'Ada', surname: 'Fable', dateOfBirth: '1950-03-03' });
    await record({ forename: 'Twin', surname: 'Fable', dateOfBirth: '1950-03-03' });
    await record({ forename: 'Mover', surname: 'Sample', dateOfBirth: '1940-04-14' });
    for (const houseNumber of '12') await record({ forename: 'Double', surname: 'Madeup', houseNumber });
    const applicant = { forename: 'New', surname: 'Applicant', dateOfBirth: '1955-05-05', services: {} };
    await batches.create('Applicants', example, [{ details: applicant }], 0, by);
    const list = [
      'Forename,Surname,DOB,Postcode,Card number',
      'ADA,fable,3/3/50,zz11zz,',
      'Mover,Sample,14/04/1940,ZZ8 8ZZ,',
      'Double,Madeup,29/02/1980,ZZ1 1ZZ,',
      'Carded,Testcard,01/01/1931,,6337 1000 0000 0001',
      'Wrong,Person,02/02/1932,,6337 1000 0000 0001',
      'New,Applicant,05/05/1955,ZZ5 5ZZ,',
      ',Fable,unknown,ZZ1 1ZZ,',
    ];
    const { matches, unreadable, waiting } = await matchList(
      issuer,
      Buffer.from(list.join('\n')),
      'deaths.csv',
    );
    expect(
      matches.map(({ row, isCertain, people }) => [
        row,
        isCertain,
        ...people.map(({ details }) => details.forename),
      ]),
    ).toEqual([
      [2, true, 'Ada'],
      [3, false, 'Mover'],
      [4, false, 'Double', 'Double'],
      [5, true, 'Carded'],
      [6, false, 'Carded'],
    ]);
    expect([unreadable, waiting]).toMatchObject([[{ row: 8 }], [{ details: applicant }]]);
    await expect(
      matchList(issuer, Buffer.from('Surname,Postcode\nFable,ZZ1 1ZZ'), 'few.csv'),
    ).rejects.toThrow('needs a column');
  });

  test('undoing a list brings back what it cancelled, and nothing else', async () => {
    const { db, cards, store, closures, holders, audit, by } = await deskWith({}, {}, {}, {});
    const [plain, mislaid, lost, moved] = cards;
    await store.setSuspended(mislaid.id, true, by);
    await store.cancel(lost.id, 'lost', by);
    await closures.close([moved.holderId], 'moved', by);
    const hotlist = async () =>
      Object.fromEntries(
        (await latestOnHotlist(db)).map(({ cardNumber, reason }) => [cardNumber.at(-1), reason]),
      );
    const ids = cards.map(({ holderId }) => holderId);
    expect(await closures.close([...ids, 'nobody'], 'deceased', by, 'May deaths.csv')).toBe(3);
    expect(await hotlist()).toEqual({ 1: 'deceased', 2: 'deceased', 3: 'lost', 4: 'moved' });
    const lists = await closures.lists();
    expect(lists).toMatchObject([{ name: 'May deaths.csv', reason: 'deceased', people: 3, at: by.at }]);

    expect(await closures.undoList(lists[0].id, by)).toBe(3);
    expect(await hotlist()).toEqual({ 2: 'suspended', 3: 'lost', 4: 'moved' });
    expect([(await holders.byId(plain.holderId)).closed, await closures.lists()]).toEqual([undefined, []]);
    expect(await audit.verify()).toMatchObject({ sound: true });
  });

  test('cards soon to expire become one batch, once', async () => {
    const soon = (forename) => ({ forename, expiry: '2026-02-01' });
    const { issuer, cards, store, batches, by } = await deskWith(
      soon('Due'),
      soon('Mislaid'),
      soon('Lost'),
      {},
    );
    await store.setSuspended(cards[1].id, true, by);
    await store.cancel(cards[2].id, 'lost', by);
    const made = await batchRenewals(issuer);
    expect(made).toHaveLength(1);
    expect(await batches.lines(made[0], 'waiting', 9)).toMatchObject([{ holderId: cards[0].holderId }]);
    await expect(batchRenewals(issuer)).rejects.toThrow('Nobody is due');
  });
});
