import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TESS } from '../../../shared/testing/people';
import { chipNumber } from '../../testing/bench';
import { liveWindow } from '../../testing/live';

test('someone who was issued at the desk while waiting in a batch goes from both, and what is left is named', async () => {
  const { ask, issue, home } = await liveWindow();
  const rows = [
    'TESS,Testcard,29/2/1980,1,zz11zz',
    'Twin,Testcard,29/2/1980,1,ZZ1 1ZZ',
    'Sam,Specimen,3/11/1957,2,ZZ2 4AB',
  ];
  const bytes = new TextEncoder().encode(['Forename,Surname,DOB,House,Postcode', ...rows].join('\n'));
  await ask('import.open', { scheme: 'exampleshire-card', file: { name: 'street.csv', bytes } });
  const id = await ask('import.store');
  const { card } = await issue(chipNumber(1), { ...TESS, pin: '4821' });
  const damaged = join(home, 'live-before-1');
  mkdirSync(damaged);
  writeFileSync(join(damaged, 'register.db'), 'scrambled '.repeat(1000));

  expect(await ask('holders.erase', card.holderId)).toMatchObject({
    unreached: [damaged],
    alike: [{ batchName: 'street.csv', details: { forename: 'Twin' } }],
  });
  expect((await ask('batch.view', id)).next.map(({ name }) => name)).toEqual([
    'Twin Testcard',
    'Sam Specimen',
  ]);

  const [{ batchId, position }] = await ask('holders.searchWaiting', '3/11/1957');
  await ask('holders.eraseWaiting', { batchId, position });
  await expect(ask('holders.eraseWaiting', { batchId, position })).rejects.toThrow('no longer waiting');
  const log = await ask('audit.list', { filter: { action: 'erased' } });
  expect(log.map(({ detail }) => detail)).toEqual(['someone waiting in a batch', 'on request']);
});
