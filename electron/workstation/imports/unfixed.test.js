import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TESS } from '../../../shared/testing/people';
import { chipNumber } from '../../testing/bench';
import { liveWindow } from '../../testing/live';

const ROWS = [
  'Forename,Surname,DOB,House,Postcode,Medical,Library',
  'Sam,Specimen,3/11/1957,2,ZZ2 4AB',
  'Tess,Testcard,29/2/1980,1,nowhere,asthma',
  'Sam,Specimen,31/11/1957,2,ZZ2 4AB',
  'Twin,Specimen,3/11/1957,,ZZ2 4AB',
  'Owen,Sampleton,3/4/1951,12,ZZ2 2ZZ,,yes',
];

async function imported() {
  const window = await liveWindow();
  const bytes = new TextEncoder().encode(ROWS.join('\n'));
  await window.ask('import.open', { scheme: 'exampleshire-card', file: { name: 'street.csv', bytes } });
  const id = await window.ask('import.store');
  return { ...window, id, rows: () => window.ask('batch.unfixed', { id, from: 0 }) };
}

test('rows with problems stay with the batch and its report, and are fixed there', async () => {
  const { ask, id, rows } = await imported();
  expect(await ask('batch.view', id)).toMatchObject({ total: 1, unfixed: 4 });
  expect(readFileSync(await ask('batch.report', id), 'utf8')).toContain(
    'Tess Testcard,1980-02-29,,,"Not fixed, row 3: Postcode must',
  );
  const [tess, sam, twin, owen] = await rows();
  expect(tess.cells).not.toContain('asthma');
  const mend = ({ position, cells }, at, text, isAnother) =>
    ask('batch.mend', { id, position, cells: cells.with(at, text), isAnother });

  expect(await mend(tess, 4, 'ZZ1')).toMatchObject({ row: { problems: [{ at: 4 }] } });
  expect((await rows())[0].cells[4]).toBe('ZZ1');
  expect((await mend(tess, 4, 'ZZ1 1ZZ')).message).toBe('Tess Testcard is now waiting for a card.');
  await expect(mend(tess, 4, 'ZZ1 1ZZ')).rejects.toThrow('fixed or removed already');
  expect((await mend(sam, 2, '3/11/1957')).message).toContain('needs no card');
  expect((await mend(twin, 3, '2')).row.note).toContain('Like Sam Specimen');
  await mend(twin, 3, '2', true);
  // The file had no column for what this row lacks.
  expect(owen.columns[owen.problems[0].at].heading).toBe('Library: Borrower number');
  await mend(owen, owen.problems[0].at, 'L7');

  const { next, unfixed } = await ask('batch.view', id);
  expect([unfixed, ...next.map(({ name }) => name)]).toEqual([
    0,
    'Sam Specimen',
    'Tess Testcard',
    'Twin Specimen',
    'Owen Sampleton',
  ]);
  const log = await ask('audit.list', { filter: { action: 'imported' } });
  expect(log.map(({ detail }) => detail)).toEqual([
    ...Array(3).fill('1 person, from a row that was fixed'),
    '1 people, and 4 rows to fix',
  ]);
});

test('they are found and erased like anyone who is waiting, and do not stop a corrected file', async () => {
  const { ask, id, rows, issue } = await imported();
  const [found] = await ask('holders.searchWaiting', 'owen sampleton');
  expect(found.isUnfixed).toBe(true);
  const bytes = new TextEncoder().encode(`${ROWS[0]}\n${ROWS[5].replace('yes', 'L7')}`);
  const again = await ask('import.open', { scheme: 'exampleshire-card', file: { name: 'fixed.csv', bytes } });
  expect(again.counts.good).toBe(1);

  await ask('holders.eraseWaiting', { batchId: id, position: found.position });
  const { card } = await issue(chipNumber(1), { ...TESS, pin: '4821' });
  await ask('holders.erase', card.holderId);
  await ask('batch.removeUnfixed', { id, position: 3 });
  await expect(ask('batch.removeUnfixed', { id, position: 1 })).rejects.toThrow('fixed or removed already');
  expect((await rows()).map(({ cells }) => cells[0])).toEqual(['Twin']);
  await ask('batch.close', id);
  expect(await ask('holders.searchWaiting', 'twin')).toEqual([]);
});

test('a date from a file that was read month first is kept in words', async () => {
  const { ask } = await liveWindow();
  const bytes = new TextEncoder().encode(
    `${ROWS[0]}\nSam,Specimen,11/23/1957,2,ZZ2 4AB\nOwen,Sampleton,4/3/1951,12,nowhere`,
  );
  await ask('import.open', { scheme: 'exampleshire-card', file: { name: 'us.csv', bytes } });
  await ask('import.setDateOrder', 'month-first');
  const id = await ask('import.store');
  const [{ position, cells }] = await ask('batch.unfixed', { id, from: 0 });
  expect(cells[2]).toBe('3 April 1951');
  const { row } = await ask('batch.mend', {
    id,
    position,
    cells: cells.with(2, '3/4/1951').with(4, 'ZZ2 2ZZ'),
  });
  expect(row.problems).toMatchObject([{ message: expect.stringContaining('month in words') }]);
});
