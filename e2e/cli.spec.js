import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { expect } from '@playwright/test';
import { FREDERICK, freefare, TESS, test } from './support/cli';

const stateOf = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Stands between the program and a served card, and calls `interrupt` in place of passing on reply number `at`. */
async function interruptAt(cardPort, at, interrupt) {
  const server = createServer((program) => {
    const card = connect(cardPort, '127.0.0.1');
    let replies = 0;
    program.on('error', () => {}).pipe(card);
    card
      .on('error', () => {})
      .on('data', (reply) => (++replies === at ? interrupt(program) : program.write(reply)));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `tcp:${server.address().port}`;
}

if (freefare) {
  for (const chip of ['d40', 'ev1-2k', 'ev1-4k', 'ev1-8k', 'ev2']) {
    test(`libfreefare finds the rules of a real chip in the simulated ${chip}`, async ({ cli }) => {
      const port = await cli.serve(await cli.card('card.json', chip));
      expect(await freefare(port, 'check')).toMatchObject({
        code: 0,
        stdout: expect.stringMatching(/^\d+ passed, 0 failed/),
      });
    });
  }

  test('a card that libfreefare encoded is another scheme’s', async ({ cli }) => {
    const port = await cli.serve(await cli.card('card.json'));
    await freefare(port, 'encode');
    expect(await cli.issue(`tcp:${port}`)).toMatchObject({
      code: 1,
      json: { error: { code: 'other-scheme' } },
    });
  });
}

test('plan says whether a card fits', async ({ cli }) => {
  const plan = (...args) =>
    cli.run(
      'plan',
      '--scheme',
      'example',
      '--holder',
      cli.file('holder.json', FREDERICK),
      '--json',
      '--chip',
      ...args,
    );
  expect(await plan('ev1-2k')).toMatchObject({
    code: 0,
    json: { fits: true, bytes: 864, cautiousBytes: 992, capacity: 2304 },
  });
  expect(await plan('ev1-2k', '--with-itso')).toMatchObject({
    code: 0,
    json: { fits: false, capacity: 2304 },
  });
  expect(await plan('ev9')).toMatchObject({ code: 1, stderr: expect.stringContaining('no chip') });
});

test('a lost card exits with 3, and the same command finishes it', async ({ cli }) => {
  const port = await cli.serve(await cli.card('card.json'));
  const lost = await cli.issue(await interruptAt(port, 40, (program) => program.destroy()), TESS);
  expect(lost).toMatchObject({ code: 3, stderr: expect.stringContaining('half-written') });
  expect(await cli.issue(`tcp:${port}`, TESS)).toMatchObject({
    code: 0,
    json: { outcome: 'finished', cardNumber: '6337100000000001' },
  });
});

test('a program killed in mid-write leaves a card that the next run finishes', async ({ cli }) => {
  const holder = { ...FREDERICK, cardNumber: undefined };
  // Just before the first write, at it, at the card key's change, amid the records, and at the very last reply.
  for (const at of [11, 12, 15, 40, 85]) {
    const card = await cli.card(`card-${at}.json`);
    const port = await cli.serve(card);
    const program = cli.start(
      ...cli.issueArgs(await interruptAt(port, at, () => program.kill('SIGKILL')), holder),
    );
    expect(await once(program, 'exit')).toEqual([null, 'SIGKILL']);
    expect((await cli.issue(`tcp:${port}`, holder)).code).toBe(0);
    expect(stateOf(card).usedMemory).toBe(864);
  }
  expect((await cli.issue(`sim:${await cli.card('next.json')}`, holder)).json.cardNumber).toBe(
    '6337100000000006',
  );
});

test('programs that share a new home never share a number', async ({ cli }) => {
  const cards = await Promise.all([1, 2, 3, 4, 5, 6].map((n) => cli.card(`card-${n}.json`)));
  const results = await Promise.all(
    cards.map((card, n) => cli.issue(`sim:${card}`, { ...TESS, forename: `Tess${n}` })),
  );
  expect(results.map(({ json }) => json.cardNumber ?? json.error.message).sort()).toEqual(
    cards.map((_, n) => `633710000000000${n + 1}`),
  );
});

test('bad input exits with 1, names its cause and touches nothing', async ({ cli }) => {
  const card = await cli.card('card.json');
  const before = readFileSync(card, 'utf8');
  const cases = [
    [cli.issueArgs(`sim:${card}`, { ...TESS, postcode: 'nowhere' }), 'postcode: Postcode must be'],
    [cli.issueArgs(`sim:${card}`, FREDERICK, 'nonesuch'), 'no scheme or file called'],
    [cli.issueArgs(`sim:${card}`, FREDERICK, 'starter'), 'Enter the PIN'],
    [cli.issueArgs(`sim:${card}`, FREDERICK, card), 'not a Cardwright scheme'],
    [cli.issueArgs(`sim:${card}`).filter((arg) => arg !== '--practice'), '--practice'],
    [cli.issueArgs('usb:1'), 'pcsc:NAME, sim:FILE or tcp:PORT'],
    [cli.issueArgs('sim:missing.json'), 'no such file'],
    [[...cli.issueArgs(`sim:${card}`), '--trace', card], 'would overwrite'],
    [['inspect', card, '--save', card], 'would overwrite'],
    [['issue', '--practice'], 'required option'],
    [['sim', 'new', '--chip', 'd40', card], 'already exists'],
    [['sim', 'new', '--chip', 'd40', '--uid', '0102', 'other.json'], '14 hex digits'],
    [['sim', 'serve', card, '--port', '70000'], 'A port is'],
  ];
  expect((await cli.run('issue', '--json')).json.error.code).toBe('bad-input');
  for (const [args, reason] of cases)
    expect(await cli.run(...args)).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(reason),
    });
  expect(readFileSync(card, 'utf8')).toBe(before);
});

test('amend makes a card match its file, and finishes when run again', async ({ cli }) => {
  const card = await cli.card('card.json');
  const amend = (holder, reader) =>
    cli.run('amend', '--practice', '--json', '--holder', cli.file('new.json', holder), '--reader', reader);
  expect(await amend(TESS, `sim:${card}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has not been issued'),
  });
  await cli.issue(`sim:${card}`);
  const port = await cli.serve(card);
  const changed = { ...FREDERICK, surname: 'Newname', services: { library: { DF01: 'L0042' } } };
  expect((await amend(changed, await interruptAt(port, 70, (program) => program.destroy()))).code).toBe(3);
  expect(await amend(changed, `tcp:${port}`)).toMatchObject({ code: 0, json: { outcome: 'finished' } });
  expect((await cli.run('inspect', card, '--json')).json).toMatchObject({
    findings: [],
    summary: { holderName: 'Frederick Newname', services: ['Library'] },
  });
  expect((await amend(FREDERICK, `tcp:${port}`)).json).toMatchObject({ outcome: 'amended', lostBytes: 480 });
});

test('a record is updated with no card, the card catches up, and the feed tells of it', async ({ cli }) => {
  const run = async (...args) => (await cli.run(...args, '--practice', '--json')).json;
  const reader = `sim:${await cli.card('card.json')}`;
  await cli.issue(reader);
  const { cursor, changes } = await run('changes');
  const update = (fields) =>
    run('update', '--holder', cli.file('new.json', { cardNumber: FREDERICK.cardNumber, ...fields }));
  expect(await update({ phone: '01632 960001' })).toMatchObject({
    personId: changes[0].personId,
    cardIsBehind: false,
  });
  expect(await update({ surname: 'Newname' })).toMatchObject({ cardIsBehind: true });
  expect(await run('sync', '--reader', reader)).toMatchObject({ outcome: 'amended' });
  expect((await run('changes', '--since', cursor)).changes.at(-1).holder).toMatchObject({
    surname: 'Newname',
    phone: '01632 960001',
  });
  expect(await run('hotlist', '--out', cli.file('hotlist.txt', 'stale'))).toMatchObject({ count: 0 });
});
