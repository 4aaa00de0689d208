import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from 'cborg';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { allows, ROLES } from '../../../shared/ipc/access';
import { CONTRACT } from '../../../shared/ipc/contract';
import { TESS_WITH_EVERYTHING } from '../../../shared/testing/people';
import { openCardFile } from '../../simulator/card-file';
import { removeWhenFree } from '../../storage/renames';
import { blank, premisesAt, scratchFolder } from '../../testing/bench';
import { startLine } from '../../testing/line';
import { ADMINISTRATOR, CLERK, liveWindow, windowOn } from '../../testing/live';
import { branchOf, liveOffice, officeOn, until } from '../../testing/office';
import { hasPostgres, startPostgres } from '../../testing/postgres';
import { signIn, unlockVault } from '../../workstation/accounts/sign-in';
import {
  makeSecretFile,
  unlockWithSecretFile,
  withdrawSecretFile,
} from '../../workstation/office/secret-file';
import { createCardFile } from '../../workstation/readers/simulated-cards';
import { Connection } from '../branch/connection';
import { askOnce, headersOf, withOffice } from '../branch/dial';
import { joinOffice } from '../branch/join';
import { parseAddresses, readMembership } from '../branch/membership';
import { LIMITS } from '../limits';
import { Header } from '../protocol';
import { councilCertificate, ownCertificate } from './certificate';

const addressOf = ({ port }) => `127.0.0.1:${port}`;
const invitationOf = async (office, name, minutes) =>
  (await office.ask('office.invite', { name, minutes })).invitation;
const joining = (office, invitation, home = scratchFolder(), release = '0.1.0') =>
  joinOffice(home, 'live', release, addressOf(office), invitation);

/** A desk's program that says whatever the test tells it to. */
async function rawDesk(membership, { release = '0.1.0', seat = randomUUID() } = {}) {
  const heard = [];
  const connection = await Connection.open(
    membership,
    { mode: 'live', release, seat },
    { emit: (...event) => heard.push(event) },
  );
  onTestFinished(() => connection.close());
  return Object.assign(connection, { heard });
}

async function rawSocket(membership) {
  const headers = { ...headersOf(membership.credential, 'live', '0.1.0'), [Header.seat]: randomUUID() };
  const socket = await withOffice(
    membership,
    async (raw) => new WebSocket('ws://head-office/desk', { createConnection: () => raw, headers }),
  );
  await once(socket, 'open');
  return socket.on('error', () => {});
}

test('an invitation works once, for a while, and only with the head office that made it', async () => {
  const [office, other] = [await liveOffice(), await liveOffice()];
  const invitation = await invitationOf(office, 'Library');
  await expect(joining(other, invitation)).rejects.toThrow('another certificate');
  await expect(joining(office, invitation.slice(0, -9))).rejects.toThrow('not a whole invitation');
  await expect(joining(office, `${invitation.slice(0, -8)}00000000`)).rejects.toThrow(
    'does not know that invitation',
  );
  await expect(joining(office, invitation.replace('live', 'practice'))).rejects.toThrow('is for practice');
  await expect(joining(office, invitation, other.home)).rejects.toThrow('has keys or a register of its own');
  await expect(joining(office, invitation, undefined, '0.2.0')).rejects.toThrow('upgrade head office');

  const [line, home] = [await startLine(() => office.port), scratchFolder()];
  onTestFinished(() => line.close());
  line.cutAt(2, 'back');
  await expect(joining(line, invitation, home)).rejects.toThrow('cannot be reached');
  expect(
    await joining(
      office,
      `Here it is:\n> ${invitation.slice(0, 60)}\n> ${invitation.slice(60)}\nThanks`,
      home,
    ),
  ).toMatchObject({ deskName: 'Library' });
  await expect(joining(office, invitation)).rejects.toThrow('used already');
  await expect(invitationOf(office, ' library')).rejects.toThrow('has joined already');

  const [replaced, late] = [await invitationOf(office, 'Leisure'), await invitationOf(office, 'Leisure', 5)];
  await expect(joining(office, replaced)).rejects.toThrow('withdrawn or replaced');
  office.clock.now = new Date(office.clock.now.getTime() + 5 * 60_000);
  await expect(joining(office, late)).rejects.toThrow('expired');
});

test('the council’s own certificate can be put in, and changed, with no desk joining again', async () => {
  const office = await liveOffice();
  const membership = await joining(office, await invitationOf(office, 'Library'));
  const [certificate, key] = ['certificate.pem', 'key.pem'].map((name) => join(office.saves, name));
  const made = [0, 1].map(() =>
    ownCertificate(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey, new Date()),
  );
  for (const { cert, key: pem, pin } of made) {
    writeFileSync(certificate, cert);
    if (pin === made[1].pin) expect(() => councilCertificate(certificate, key)).toThrow('is not the key of');
    writeFileSync(key, pem);
    await office.stop();
    await office.start({ certificate: councilCertificate(certificate, key) });
    const moved = { ...membership, addresses: parseAddresses(addressOf(office)) };
    expect(await (await rawDesk(moved)).request('session.signIn', CLERK)).toMatchObject({ ok: true });
    await expect(rawDesk({ ...moved, pin: made[0].pin.replace(/^./, 'x') })).rejects.toThrow(
      'another certificate',
    );
  }
});

test('a desk of another release works, or is told which end to upgrade', async () => {
  const office = await liveOffice(undefined, { release: '0.2.3' });
  const membership = await joining(office, await invitationOf(office, 'Library'), undefined, '0.2.0');
  expect(
    await (await rawDesk(membership, { release: '0.2.9' })).request('session.signIn', CLERK),
  ).toMatchObject({ ok: true });
  await expect(rawDesk(membership, { release: '1.0.0' })).rejects.toThrow('upgrade head office');
  for (const release of ['', '0.1.0'])
    await expect(rawDesk(membership, { release })).rejects.toMatchObject({
      code: 'upgrade',
      message: expect.stringContaining('upgrade this desk'),
    });
  expect(await office.ask('office.desks')).toMatchObject([{ release: '0.1.0' }]);
});

// Written out here, not taken from the contract's own lists, so that loosening one takes two deliberate changes.
const NEVER =
  /^(app\.(view|set.*)|session\.enter|(tray|learn|help|branch|data)\..*|desk\.ke(ep|pt)Draft|inspect\.file|classic\.mfPassword|print\.printers|setup\.begin|backup\.(startDaily|preview|restore.*)|server\.connect)$/;
const IF_MARKED =
  /^(keys\..*|backup\..*|server\.view|classic\.(keys|setKeys)|session\.recover|setup\.(.*RecoveryCode|finish)|office\.(invite|mark)|command\.(keys|backup))$/;

test('the contract, walked unjoined, signed out, as each role, marked and revoked', async () => {
  const office = await liveOffice();
  await office.ask('operators.add', { name: 'Sue Super', passphrase: CLERK.passphrase, role: 'supervisor' });
  const membership = await joining(office, await invitationOf(office, 'Library'));
  await expect(rawDesk({ ...membership, credential: '0'.repeat(64) })).rejects.toMatchObject({
    code: 'not-allowed',
  });
  const [{ id }] = await office.ask('office.desks');
  const operators = {
    clerk: CLERK,
    supervisor: { ...CLERK, name: 'Sue Super' },
    administrator: ADMINISTRATOR,
  };
  const walk = async (role, isMarked) => {
    const desk = await rawDesk(membership);
    if (role) await desk.request('session.signIn', operators[role]);
    for (const [channel, { access }] of Object.entries(CONTRACT)) {
      // No channel takes this, so one that lets the caller in answers that the request is not valid.
      const { failure } = await desk.request(channel, [[[null]]]);
      const isShut = NEVER.test(channel) || (allows(role, access) && IF_MARKED.test(channel) && !isMarked);
      const due = isShut
        ? 'not-allowed'
        : allows(role, access)
          ? 'bad-input'
          : role
            ? 'not-allowed'
            : 'sign-in';
      expect(failure.code, `${channel} as ${role}`).toBe(due);
    }
    return desk;
  };
  for (const role of [undefined, ...ROLES]) await walk(role, false);
  await office.ask('office.mark', { id, isMarked: true });
  await walk('clerk', true);
  const desk = await walk('administrator', true);

  await office.ask('office.revoke', id);
  for (const channel of Object.keys(CONTRACT))
    expect((await desk.request(channel, undefined)).ok, channel).toBe(false);
  await desk.closed;
  await expect(rawDesk(membership)).rejects.toThrow('revoked');
});

test('removing an operator, or revoking a desk, locks it though it asks for nothing', async () => {
  const office = await liveOffice();
  const desk = await branchOf(office);
  const heard = () => desk.heard.filter(Array.isArray).findLast(([event]) => event === 'app')[1];
  await office.ask('operators.remove', heard().operator.id);
  await until(() => !heard().operator);
  await expect(desk.ask('session.signIn', CLERK)).rejects.toThrow('wrong');

  await desk.ask('session.signIn', ADMINISTRATOR);
  await office.ask('office.revoke', desk.id);
  await until(() => heard().branch.mustJoinAgain);
  expect(heard()).toMatchObject({ schemes: [], branch: { line: 'refused' } });
  expect(heard().operator).toBeUndefined();
  await desk.ask('branch.join', {
    address: addressOf(office),
    invitation: await invitationOf(office, 'Library'),
  });
  await desk.ask('session.signIn', ADMINISTRATOR);
  await expect(desk.ask('branch.join', { address: addressOf(office), invitation: '' })).rejects.toThrow(
    'joined a head office already',
  );
});

test('a restart signs nobody back in whose passphrase has changed, or who has been away too long', async () => {
  const office = await liveOffice();
  const desk = await branchOf(office);
  const { id } = (await desk.ask('app.view')).operator;
  const changes = [
    () => office.ask('operators.resetPassphrase', { id, passphrase: CLERK.passphrase }),
    () => (office.clock.now = new Date(office.clock.now.getTime() + 12 * 60_000)),
  ];
  for (const change of changes) {
    await desk.ask('session.signIn', CLERK);
    desk.line.cut();
    await office.stop();
    await change();
    await office.start();
    await desk.reconnect();
    expect((await desk.ask('app.view')).operator).toBeUndefined();
  }
});

test('wrong passphrases are counted across desks', async () => {
  const office = await liveOffice();
  const desks = [await branchOf(office, 'Library', null), await branchOf(office, 'Leisure', null)];
  for (const n of [0, 1, 0]) await desks[n].attempt('session.signIn', { ...CLERK, passphrase: 'wrong' });
  await expect(desks[1].ask('session.signIn', CLERK)).rejects.toThrow('too many wrong tries');
});

test('a desk that breaks the contract or its limits is refused, and the others go on', async () => {
  const office = await liveOffice();
  const [sound, membership] = [
    await branchOf(office),
    await joining(office, await invitationOf(office, 'Leisure')),
  ];
  const call = (m, ...a) => encode({ t: 'q', i: '1', m, a });
  const deep = Buffer.alloc(200_000, 0x81);
  const bad = [
    'text',
    Buffer.of(0xff, 0),
    deep,
    encode([1]),
    call('constructor'),
    call('readers', { state: 7 }),
    call('choices', 7),
    call('request', 'import.open', {}, 'x'),
    Buffer.alloc(LIMITS.messageBytes + 1),
  ];
  for (const message of bad) {
    const socket = await rawSocket(membership);
    socket.send(message);
    await once(socket, 'close');
  }

  const desk = await rawDesk(membership);
  const answers = await Promise.all(
    Array.from({ length: 300 }, () => desk.request('station.view', undefined)),
  );
  expect(new Set(answers.map(({ failure }) => failure?.code))).toEqual(new Set([undefined, 'busy']));
  const socket = await rawSocket(membership);
  const [signIn, tooLarge] = [
    ['session.signIn', CLERK],
    [
      'import.open',
      { scheme: office.scheme, file: { name: 'a.csv', bytes: new Uint8Array() } },
      { id: 1, size: LIMITS.uploadBytes + 1 },
    ],
  ];
  const replies = [];
  socket.on('message', (data) => decode(data).t === 's' && replies.push(decode(data).r));
  for (const [n, request] of [signIn, tooLarge].entries()) {
    socket.send(call('request', ...request));
    await until(() => replies.length > n);
  }
  expect(replies[1].failure.message).toContain('too large');

  for (let open = 2; open < LIMITS.connectionsPerDesk; open++) await rawDesk(membership);
  await expect(rawDesk(membership)).rejects.toMatchObject({ code: 'busy' });
  await sound.lay(blank());
  expect(await sound.write(TESS_WITH_EVERYTHING)).toMatchObject({ ok: true });
});

test('no key is in anything that a desk receives or stores', async () => {
  const office = await liveOffice();
  const classicKey = 'A1B2C3D4E5F6';
  await office.ask('classic.setKeys', `1-15 A ${classicKey}`);
  const received = [];
  const emit = WebSocket.prototype.emit;
  WebSocket.prototype.emit = function (event, data, ...rest) {
    if (event === 'message' && this.url) received.push(Buffer.from(data));
    return emit.call(this, event, data, ...rest);
  };
  onTestFinished(() => void delete WebSocket.prototype.emit);
  const [desk, card] = [await branchOf(office, 'Library', ADMINISTRATOR), blank()];
  await desk.lay(card);
  const { card: issued } = (await desk.write(TESS_WITH_EVERYTHING)).value;
  await desk.ask('inspect.withPin', '4821');
  await desk.ask('desk.resetPin', { cardId: issued.id, pin: '1357', testCard: false });
  await desk.ask('holders.export', issued.holderId);
  await desk.ask('audit.export', {});
  await desk.ask('scheme.sheet', (await desk.ask('app.view')).schemes[0]);
  for (const [channel, { request }] of Object.entries(CONTRACT))
    if (request.safeParse(undefined).success && !/signOut|leave/.test(channel)) await desk.attempt(channel);
  const classic = join(desk.saves, 'classic.json');
  createCardFile(classic, { chip: 'classic-1k', sample: true });
  await desk.lay(openCardFile(classic));
  await desk.ask('classic.read');

  const { contents } = (
    await unlockVault(
      { home: office.home, now: () => new Date() },
      ADMINISTRATOR.name,
      ADMINISTRATOR.passphrase,
    )
  ).vault;
  const keys = [
    contents.registerKey,
    ...contents.keySets.flatMap(({ masters }) => Object.values(masters)),
    ...[card.state.cardLevel, ...card.state.applications].flatMap((level) =>
      level.keys.map(({ bytes }) => bytes),
    ),
  ];
  const haystack = Buffer.concat([...received, readFileSync(join(desk.home, 'live', 'branch.json'))]);
  const text = haystack.toString('latin1').toUpperCase();
  expect([keys.length > 20, text.includes('TESTCARD')]).toEqual([true, true]);
  for (const part of [classicKey, ...keys.flatMap((key) => [key.slice(0, 16), key.slice(16, 32)])])
    expect([text.includes(part), haystack.includes(Buffer.from(part, 'hex'))], part).toEqual([false, false]);
});

test('a restore waits for head office to stop, keeps a revoked desk out, and keeps a later one in', async () => {
  const office = await liveOffice();
  const stolen = await branchOf(office, 'Stolen');
  const unused = await invitationOf(office, 'Later');
  office.dialog.opens = await office.ask('backup.make', { passphrase: CLERK.passphrase });
  await office.ask('office.revoke', stolen.id);
  const later = await joining(office, unused);
  // Another process's claim, since this test's head office shares its own.
  writeFileSync(join(office.home, 'office', 'in-use', String(process.ppid)), '');
  await expect(office.ask('backup.restore', { passphrase: CLERK.passphrase })).rejects.toThrow(
    'Stop it first',
  );
  await office.stop();
  removeWhenFree(join(office.home, 'office'));
  await office.ask('backup.restore', { passphrase: CLERK.passphrase });
  await office.start();
  const addresses = parseAddresses(addressOf(office));
  await rawDesk({ ...later, addresses });
  await expect(rawDesk({ ...readMembership(stolen.home, 'live'), addresses })).rejects.toThrow('revoked');
  await expect(joining(office, unused)).rejects.toThrow('used already');
});

test('head office makes the daily backup with nobody signed in', async () => {
  const window = await liveWindow();
  const folder = (window.dialog.folder = scratchFolder());
  await window.ask('backup.startDaily', { passphrase: CLERK.passphrase });
  await window.ask('session.signOut');
  window.clock.now = new Date(window.clock.now.getTime() + 24 * 60 * 60_000);
  await officeOn(window);
  await until(() => readdirSync(folder).filter((name) => name.endsWith('.backup')).length === 2);
  const fresh = await windowOn();
  fresh.dialog.opens = join(
    folder,
    readdirSync(folder).find((name) => name.includes('county-hall')),
  );
  expect(await fresh.ask('backup.preview', { passphrase: CLERK.passphrase })).toMatchObject({
    madeOn: 'County Hall',
  });
});

test('a secret file unlocks the vault until it is replaced, and is no operator’s passphrase', async () => {
  const { home, saves, ask } = await liveWindow();
  const issuer = await signIn(
    { ...premisesAt(home), passphraseCost: 10 },
    ADMINISTRATOR.name,
    ADMINISTRATOR.passphrase,
  );
  onTestFinished(() => issuer.register.close());
  const [first, second] = ['first', 'second'].map((name) => join(saves, name));
  await expect(makeSecretFile(issuer, home, join(home, 'secret'))).rejects.toThrow('another place');
  await makeSecretFile(issuer, home, first);
  expect((await unlockWithSecretFile(home, first)).contents.keySets).toHaveLength(1);
  await expect(
    ask('session.signIn', { name: '', passphrase: readFileSync(first, 'utf8').trim() }),
  ).rejects.toThrow('is wrong');
  await makeSecretFile(issuer, home, second);
  await expect(unlockWithSecretFile(home, first)).rejects.toThrow('does not open this vault');
  await withdrawSecretFile(issuer);
  await expect(unlockWithSecretFile(home, second)).rejects.toThrow('does not open this vault');
});

test.skipIf(!hasPostgres)(
  'two head-office processes serve one PostgreSQL register, and a desk turns from one to the other',
  async () => {
    const postgres = await startPostgres();
    onTestFinished(() => postgres.remove());
    const window = await liveWindow();
    await window.ask('server.connect', await postgres.newDatabase());
    const [first, second] = [await officeOn(window), await officeOn(window)];
    const [desk, card] = [
      await branchOf(
        Object.assign(first, { scheme: (await window.ask('app.view')).schemes[0].id }),
        'Library',
        ADMINISTRATOR,
      ),
      blank(),
    ];
    await desk.ask('branch.setAddress', { address: `${addressOf(desk.line)}, ${addressOf(second)}` });
    await desk.ask('session.signIn', ADMINISTRATOR);
    await desk.lay(card);
    desk.line.count();
    desk.line.cutAt(8, 'there');
    expect((await desk.write(TESS_WITH_EVERYTHING)).failure.cardState).toBe('half-written');
    await until(async () => (await desk.attempt('station.view')).value?.card.kind === 'unfinished');
    expect(await desk.ask('desk.finish', { testCard: false })).toMatchObject({ outcome: 'finished' });

    const health = () =>
      withOffice(
        { ...readMembership(desk.home, 'live'), addresses: parseAddresses(addressOf(second)) },
        (socket) => askOnce(socket, 'GET', '/health', {}),
      );
    expect(await health()).toEqual({ status: 'ok' });
    await postgres.stop();
    await expect(health()).rejects.toThrow();
    await desk.ask('session.signOut');
    expect((await desk.ask('app.view')).operator).toBeUndefined();
  },
);
