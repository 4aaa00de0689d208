import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { startLine } from '../electron/testing/line';
import { FREDERICK, test } from './support/cli';

test('a branch’s commands work through head office, and a killed one loses nothing', async ({ cli }) => {
  let office = await cli.serveOffice(0, '--practice');
  const [branch, line] = [cli.elsewhere('branch'), await startLine(() => office.port)];
  const run = (...args) => branch.run(...args, '--practice', '--json');
  const { stdout: input } = await cli.run('office', 'invite', 'Library', '--practice');
  expect(await branch.run('office', 'join', `127.0.0.1:${line.port}`, '--practice', { input })).toMatchObject(
    { code: 0 },
  );
  const [health] = await once(
    get({ host: '127.0.0.1', port: office.port, path: '/health', rejectUnauthorized: false }),
    'response',
  );
  expect(health.resume().statusCode).toBe(200);

  const reader = `sim:${await branch.card('card.json')}`;
  line.count();
  line.cutAt(9, 'there');
  expect(await branch.issue(reader)).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('half-written'),
  });
  expect(await run('inspect', '--reader', reader)).toMatchObject({ code: 0 });
  expect(await run('verify', '--reader', reader)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('cannot be reached'),
  });
  office.kill('SIGKILL');
  office = await cli.serveOffice(0, '--practice');
  line.mend();
  expect((await branch.issue(reader)).json).toMatchObject({
    outcome: 'finished',
    cardNumber: FREDERICK.cardNumber,
  });

  const holder = branch.file('moved.json', { cardNumber: FREDERICK.cardNumber, surname: 'Zoë' });
  expect(await run('update', '--holder', holder)).toMatchObject({
    json: { cardIsBehind: true },
    stderr: expect.stringContaining('“Zoe”'),
  });
  expect((await run('sync', '--reader', reader, '--trace', 'trace.txt')).json.outcome).toBe('amended');
  expect(readFileSync(join(branch.folder, 'trace.txt'), 'utf8')).toContain('WriteData');
  expect((await run('changes')).json).toEqual((await cli.run('changes', '--practice', '--json')).json);
  const sheet = branch.file(
    'people.csv',
    'Forename,Surname,Date of birth,House number,Postcode\nMira,Mockford,1990-01-01,2,LS1 4AP\n',
  );
  expect((await run('import', sheet, '--scheme', 'example')).json.imported).toBe(1);
  expect([readdirSync(join(branch.home, 'practice')), existsSync(join(branch.home, 'live'))]).toEqual([
    ['branch.json'],
    false,
  ]);

  await cli.run('office', 'revoke', 'library', '--practice');
  expect(await run('office', 'status')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('revoked'),
  });
  office.kill('SIGTERM');
  expect((await once(office, 'exit'))[0]).toBe(0);
  await line.close();
});
