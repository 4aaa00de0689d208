import { createCipheriv, scryptSync } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { expect, test } from 'vitest';
import { asciiBytes, concat, fromHex, toHex, xor } from '../../../shared/bytes';
import { TESS_WITH_EVERYTHING, UID, withAesParking } from '../../../shared/testing/people';
import { diversify } from '../../crypto/an10922';
import { cardKey, withVersion } from '../../crypto/card-key';
import { blank, chipNumber, driverFor, scratchFolder } from '../../testing/bench';
import { ADMINISTRATOR, DESK_FIXTURES, liveWindow, windowOn } from '../../testing/live';

const passphrase = 'thimble harbour juniper';
const aesCheck = (key) =>
  toHex(createCipheriv('aes-128-ecb', key, null).update(new Uint8Array(16)).subarray(0, 3));

/** By docs/integrators.md alone. */
function openSealed(path) {
  const { format, cost, salt, sealed } = JSON.parse(readFileSync(path, 'utf8'));
  const key = scryptSync(passphrase, fromHex(salt), 32, { N: 2 ** cost, r: 8, p: 1 });
  return xchacha20poly1305(key, fromHex(sealed.slice(0, 48)), asciiBytes(format)).decrypt(
    fromHex(sealed.slice(48)),
  );
}

test('the check key, given out either way, proves a card and opens nothing', async () => {
  const { ask, attempt, issue, upload } = await liveWindow();
  const card = blank();
  await issue(card, TESS_WITH_EVERYTHING);
  const path = await ask('keys.giveSealed', { role: 'check', version: 1, passphrase });
  await ask('keys.split', { role: 'check', version: 1, of: 3 });
  const components = [];
  for (let n = 0; n < 3; n++) components.push(fromHex((await ask('keys.nextComponent')).hex));
  expect((await attempt('keys.nextComponent')).failure.message).toContain('shown once');
  const master = openSealed(path);
  expect(components.reduce((a, b) => xor(a, b))).toEqual(master);

  const terminal = driverFor(card);
  await terminal.enter(
    'F40110',
    2,
    withVersion(diversify(cardKey('3des', master), concat(fromHex(`${UID}1001F402`), asciiBytes('EXAM'))), 1),
  );
  await expect(terminal.writeData(3, 0, Uint8Array.of(0))).rejects.toThrow('right key');
  expect((await ask('audit.list', { filter: { action: 'exported' } })).map(({ detail }) => detail)).toEqual([
    'check key, version 1, as 3 components',
    'check key, version 1, sealed',
  ]);
  await expect(ask('keys.import', { file: upload(path), passphrase })).rejects.toThrow('holds one key');
});

test.each(['write', 'card', 'application', 'pin', 'transport', 'service:0002'])(
  'the %s master cannot be given out',
  async (role) => {
    const { attempt } = await liveWindow();
    expect((await attempt('keys.split', { role, version: 1, of: 2 })).failure.code).toBe('bad-input');
  },
);

test('an AES service’s key and its components have AES check values', async () => {
  const { ask } = await liveWindow({ ...withAesParking, name: 'Ours' });
  const master = openSealed(await ask('keys.giveSealed', { role: 'service:0007', version: 1, passphrase }));
  expect((await ask('keys.view')).versions[0].checks['service:0007']).toBe(aesCheck(master));
  const hex = '8F3A61D2C47B09E5B2169CF8035DA74E';
  const { pending } = await ask('keys.addComponent', {
    role: 'service:0007',
    of: 2,
    hex,
    check: aesCheck(fromHex(hex)),
    aes: false,
  });
  expect(pending['service:0007'].components).toEqual([aesCheck(fromHex(hex))]);
});

test('a desk from before the check key is asked for one when its scheme first needs it', async () => {
  const home = scratchFolder();
  cpSync(join(DESK_FIXTURES, 'c2ca7ed', 'home'), home, { recursive: true });
  const { ask, lay } = await windowOn(home);
  await ask('session.signIn', ADMINISTRATOR);
  await ask('station.chooseReader', 'Desk reader');
  const { id } = await ask('scheme.publish', { ...(await ask('app.view')).schemes[0], checkKey: true });
  const issue = () => ask('desk.issue', { scheme: id, holder: TESS_WITH_EVERYTHING, testCard: false });
  await lay(chipNumber(99));
  await expect(issue()).rejects.toMatchObject({ code: 'no-live-keys', cardState: 'unchanged' });
  const { nextVersion } = await ask('keys.generate', ['check']);
  expect(await ask('keys.store', { systemId: '' })).toMatchObject({ nextVersion });
  expect((await issue()).provedKeys).toBe(15);
});
