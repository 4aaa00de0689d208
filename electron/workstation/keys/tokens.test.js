import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { fromHex, toHex, xor } from '../../../shared/bytes';
import { SCHEME_KEY_ROLES } from '../../../shared/ipc/keys/types';
import { TESS } from '../../../shared/testing/holders';
import { starter, TESS_WITH_EVERYTHING, withAesParking } from '../../../shared/testing/people';
import { diversify, diversifyWith } from '../../crypto/an10922';
import { cardKey } from '../../crypto/card-key';
import { checkValue } from '../../keys/master-keys';
import { driver } from '../../keys/token/driver';
import { logIn, stopModules } from '../../keys/token/modules';
import { Vault } from '../../keys/vault';
import { mastersOf } from '../../keys/vault-contents';
import { blank, chipNumber, scratchFolder } from '../../testing/bench';
import { ADMINISTRATOR, CLERK, liveWindow, OWN_SCHEME, windowOn } from '../../testing/live';
import { hasSoftHsm, softHsm, TOKEN } from '../../testing/softhsm';
import { unlockVault } from '../accounts/sign-in';
import { homePath } from '../data/home';

const [A, B] = ['8F3A61D2C47B09E5B2169CF8035DA74E', '27C9E04B5A8D13F6790E42BD6C81F35A'];
const PARKING = starter.services[4];
/** Parking has AES keys, and an item behind the PIN. */
const SCHEME = {
  ...withAesParking,
  name: OWN_SCHEME.name,
  checkKey: true,
  services: starter.services.with(4, {
    ...PARKING,
    cipher: 'aes',
    items: [{ ...PARKING.items[0], storage: 'pin' }],
  }),
};
const IN_TOKEN = { token: TOKEN.label, keepProviderKeys: false };
const EVERY_ROLE = [...SCHEME_KEY_ROLES, 'check', 'service:0007'];
const passphrase = 'thimble harbour juniper';
const person = (forename) => ({ ...TESS, forename, pin: '4821', services: { parking: { DF02: 'P-77' } } });

function startHsm() {
  const hsm = softHsm(scratchFolder());
  vi.stubEnv('SOFTHSM2_CONF', hsm.env.SOFTHSM2_CONF);
  return hsm;
}

/** The module's own function, as every instance of the driver calls it. */
const spyOnModule = (name) => vi.spyOn(Object.getPrototypeOf(driver().PKCS11.prototype), name);

async function deskWithToken() {
  const [hsm, window] = [startHsm(), await liveWindow(SCHEME)];
  await window.ask('keys.connectToken', TOKEN);
  const newVersion = async (place, roles = SCHEME_KEY_ROLES) => {
    await window.ask('keys.generate', [...roles]);
    return window.ask('keys.store', { systemId: 'NEXT', place });
  };
  const move = (version = 1, place = IN_TOKEN) => window.ask('keys.moveToToken', { version, place });
  const exported = async () => ({
    file: window.upload(await window.ask('keys.export', { passphrase })),
    passphrase,
  });
  const verdictOf = async (card) => (await window.lay(card), (await window.ask('inspect.card')).verification);
  return { ...window, hsm, newVersion, move, exported, verdictOf };
}

async function contentsAt(home) {
  return (await unlockVault({ home, now: () => new Date() }, ADMINISTRATOR.name, ADMINISTRATOR.passphrase))
    .vault.contents;
}

/** Every key in the token, with the attributes named. */
function keysInToken(...attributes) {
  const { library, handle } = logIn(TOKEN, 'typed');
  library.C_FindObjectsInit(handle, []);
  const objects = library.C_FindObjects(handle, 100);
  library.C_FindObjectsFinal(handle);
  const read = (object, name) =>
    library.C_GetAttributeValue(handle, object, [{ type: driver()[name] }])[0].value[0];
  return objects.map((object) => attributes.map((name) => read(object, name)));
}

function changePin(pin) {
  const { library, slot } = logIn(TOKEN, 'typed');
  library.C_SetPIN(
    library.C_OpenSession(slot, driver().CKF_SERIAL_SESSION | driver().CKF_RW_SESSION),
    TOKEN.pin,
    pin,
  );
  stopModules();
}

const keysOn = ({ state }) =>
  [state.cardLevel, ...state.applications].map(({ keyType, keys }) => ({ keyType, keys }));
const formatVersionOf = (path) => Number(/"formatVersion": (\d)/.exec(readFileSync(path, 'latin1'))[1]);

afterEach(() => {
  stopModules();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

describe.skipIf(!hasSoftHsm)('masters in a token', () => {
  test.each([
    ['3des', 15],
    ['aes', 31],
  ])('a token diversifies with %s as the host does, at every length of input', (type, longest) => {
    startHsm();
    const session = logIn(TOKEN, 'typed');
    const cipher = session.encipherer(session.addMaster('Test', fromHex(A)), type);
    for (let length = 1; length <= longest; length++) {
      const input = fromHex(B + A).subarray(0, length);
      expect(diversifyWith(cipher, type, input)).toEqual(diversify(cardKey(type, fromHex(A)), input));
    }
  });

  test('a version that is moved makes the same cards, and has left the vault', async () => {
    const { ask, issue, home, move, exported, verdictOf } = await deskWithToken();
    const twin = await windowOn();
    await twin.ask('setup.begin', { ...CLERK, keys: await exported() });
    const { id } = await twin.ask('scheme.publish', SCHEME);
    await twin.ask('station.chooseReader', 'Desk reader');
    const [fromVault, fromToken, earlier] = [blank(), blank(), chipNumber(2)];
    await twin.lay(fromVault);
    await twin.ask('desk.issue', { scheme: id, holder: person('Tess'), testCard: false });
    await issue(earlier, person('Early'));
    const [{ checks }] = (await ask('keys.view')).versions;
    expect(formatVersionOf(homePath.vault(home))).toBe(1);

    const { versions, tokens } = await move();
    expect(versions[0]).toMatchObject({ checks, problem: undefined });
    expect(Object.keys(versions[0].inToken).sort()).toEqual([...EVERY_ROLE].sort());
    expect(tokens).toEqual([{ label: TOKEN.label, module: TOKEN.module, state: 'ready' }]);
    await issue(fromToken, person('Tess'));
    expect(keysOn(fromToken)).toEqual(keysOn(fromVault));
    // The directory's third key is the check key, and the others' the PIN's.
    expect(
      keysOn(fromToken)
        .map(({ keyType, keys }) => `${keyType} ${keys.length}`)
        .sort(),
    ).toEqual(['3des 1', '3des 3', '3des 3', 'aes 3']);
    expect((await verdictOf(earlier)).verdict).toBe('genuine');

    expect(mastersOf(await contentsAt(home)).map(({ token }) => token)).toEqual(
      EVERY_ROLE.map(() => TOKEN.label),
    );
    expect(formatVersionOf(homePath.vault(home))).toBe(2);
    expect(keysInToken('CKA_SENSITIVE', 'CKA_EXTRACTABLE', 'CKA_DECRYPT', 'CKA_WRAP')).toEqual(
      Array(12).fill([1, 0, 0, 0]),
    );
    expect(() => keysInToken('CKA_VALUE')).toThrow('CKR_ATTRIBUTE_SENSITIVE');
    await expect(move()).rejects.toThrow('nothing in the vault to move');
    await expect(move(9)).rejects.toThrow('no key version 9');
    await expect(ask('keys.forgetToken', TOKEN.label)).rejects.toThrow('still needed');
  });

  test('a new version is generated in the token, or entered into it, and older cards are moved on to it', async () => {
    const { ask, issue, newVersion, verdictOf } = await deskWithToken();
    const card = blank();
    await issue(card, person('Tess'));
    for (const hex of [A, B])
      await ask('keys.addComponent', { role: 'write', of: 2, hex, check: '', aes: false });
    const { versions } = await newVersion(IN_TOKEN, ['card', 'application', 'pin']);
    expect(versions[0].checks.write).toBe(checkValue(xor(fromHex(A), fromHex(B))));
    // The check key and the service's stay as they were, and so where they were.
    expect(Object.keys(versions[0].inToken)).toEqual(SCHEME_KEY_ROLES);
    expect(keysInToken('CKA_NEVER_EXTRACTABLE').flat().sort()).toEqual([0, 0, 1, 1, 1, 1, 1, 1]);

    expect(
      await ask('desk.rekey', {
        cardId: (await ask('cards.latest', 'issued'))[0].id,
        pin: '4821',
        testCard: false,
      }),
    ).toMatchObject({ outcome: 'rekeyed' });
    expect(new Set(keysOn(card).flatMap(({ keys }) => keys.map(({ version }) => version)))).toEqual(
      new Set([2]),
    );
    expect((await verdictOf(card)).verdict).toBe('genuine');
    expect(JSON.stringify(await ask('inspect.withPin', '4821'))).toContain(toHex(Buffer.from(TESS.postcode)));

    await ask('keys.addComponent', { role: 'card', of: 2, hex: A, check: '', aes: false });
    await expect(
      ask('keys.addComponent', { role: 'card', of: 2, hex: B, check: '', aes: false }),
    ).rejects.toThrow('already in use');
    expect((await newVersion(undefined)).versions[0].inToken.card).toBe(TOKEN.label);
  });

  test('a new desk can begin in a token, with no master ever in its vault', async () => {
    startHsm();
    const { ask, home } = await windowOn();
    await ask('setup.begin', ADMINISTRATOR);
    await ask('keys.connectToken', TOKEN);
    await ask('keys.generate', [...SCHEME_KEY_ROLES]);
    await ask('keys.store', { systemId: '', place: IN_TOKEN });
    // The check key comes unasked.
    expect(mastersOf(await contentsAt(home)).map(({ token }) => token)).toEqual(Array(5).fill(TOKEN.label));
    expect(keysInToken('CKA_NEVER_EXTRACTABLE').flat()).toEqual(Array(10).fill(1));
  });

  test('a service added later gets its master in the token, for every version', async () => {
    const { ask, issue, newVersion } = await deskWithToken();
    await newVersion(IN_TOKEN);
    const [scheme] = (await ask('app.view')).schemes;
    const moorings = {
      ...starter.services[4],
      id: 'moorings',
      name: 'Moorings',
      usid: '8001',
      aid: 'F4011E',
      items: [{ ...PARKING.items[0], name: 'Berth' }],
    };
    await ask('scheme.publish', { ...scheme, services: [...scheme.services, moorings] });
    const holder = { ...TESS, pin: '4821', services: { moorings: { DF02: 'M-1' } } };
    await expect(issue(blank(), holder)).rejects.toThrow('no key of its own yet');
    const { versions } = await newVersion(undefined, ['service:8001']);
    expect(versions.map(({ inToken }) => inToken['service:8001'])).toEqual([TOKEN.label, TOKEN.label]);
    expect(await issue(blank(), holder)).toMatchObject({ outcome: 'issued' });
  });

  test('a provider cannot be given a key from a token, so theirs may be kept back', async () => {
    const { ask, move, newVersion } = await deskWithToken();
    await newVersion({ token: '', keepProviderKeys: false });
    await move(1, { ...IN_TOKEN, keepProviderKeys: true });
    await ask('keys.split', { role: 'check', version: 1, of: 2 });
    // Version 2 shares the key, which would otherwise still be in the vault.
    expect(Object.keys((await move()).versions[0].inToken).sort()).toEqual(['check', 'service:0007']);
    await expect(ask('keys.split', { role: 'check', version: 2, of: 2 })).rejects.toThrow(
      'never lets a key out',
    );
    await expect(ask('keys.giveSealed', { role: 'service:0007', version: 1, passphrase })).rejects.toThrow(
      'never lets a key out',
    );
  });

  test('with the token away, only card work that needs it is refused, and it works again once back', async () => {
    const { ask, issue, hsm, lay, newVersion, verdictOf } = await deskWithToken();
    const [older, newer, lost, spare] = [1, 2, 3, 4].map((n) => chipNumber(n));
    const olderId = (await issue(older, person('Olive'))).card.id;
    await newVersion(IN_TOKEN);
    await issue(newer, person('Newton'));
    await ask('cards.cancel', { id: (await issue(lost, person('Lottie'))).card.id, reason: 'lost' });
    hsm.unplug();

    const before = structuredClone([older.state, spare.state]);
    const refusal = {
      code: 'token-away',
      cardState: 'unchanged',
      message: expect.stringContaining('“County HSM” cannot be found'),
    };
    await expect(issue(spare, person('Spare'))).rejects.toMatchObject(refusal);
    await lay(older);
    await expect(ask('desk.rekey', { cardId: olderId, pin: '', testCard: false })).rejects.toMatchObject(
      refusal,
    );
    expect([older.state, spare.state]).toEqual(before);
    await expect(newVersion(IN_TOKEN)).rejects.toMatchObject({ code: 'token-away' });

    await ask('session.signOut');
    await ask('session.signIn', ADMINISTRATOR);
    expect((await verdictOf(older)).verdict).toBe('genuine');
    expect(await verdictOf(newer)).toMatchObject({
      verdict: 'unproved',
      advice: expect.stringContaining('in a token that cannot be used'),
    });
    expect((await verdictOf(lost)).verdict).toBe('cancelled');
    await ask('backup.make', { passphrase });
    expect(await ask('keys.view')).toMatchObject({
      tokens: [{ state: 'away' }],
      versions: [{ problem: refusal.message }, { problem: undefined }],
      inUse: { cards: { 1: 1, 2: 1 }, unfinished: 0 },
    });

    hsm.plugIn();
    expect((await issue(spare, person('Spare'))).card.holder.cardNumber).toMatch(/0004\d?$/);
  });

  test('an old version in a token that has gone does not stop newer cards', async () => {
    const { ask, issue, hsm, lay, move, newVersion } = await deskWithToken();
    const [older, newer] = [chipNumber(1), chipNumber(2)];
    const olderId = (await issue(older, person('Olive'))).card.id;
    await move();
    await newVersion({ token: '', keepProviderKeys: false }, EVERY_ROLE);
    hsm.unplug();
    await ask('cards.wipe', (await issue(newer, person('Newton'))).card.id);
    expect(newer.state.applications).toEqual([]);
    await lay(older);
    await expect(ask('cards.wipe', olderId)).rejects.toMatchObject({
      code: 'token-away',
    });
    expect(await ask('cards.latest', 'issued')).toContainEqual(
      expect.objectContaining({ id: olderId, status: 'issued' }),
    );
  });

  test('a rekey is refused untouched if any key that it would write is out of reach', async () => {
    const { ask, issue, hsm, newVersion } = await deskWithToken();
    const card = blank();
    const cardId = (await issue(card, person('Tess'))).card.id;
    await newVersion(IN_TOKEN, EVERY_ROLE);
    await newVersion({ token: '', keepProviderKeys: false });
    hsm.unplug();
    await expect(ask('desk.rekey', { cardId, pin: '', testCard: false })).rejects.toMatchObject({
      code: 'token-away',
      cardState: 'unchanged',
    });
  });

  test('a card in hand is finished though the token goes', async () => {
    const { issue, hsm, move } = await deskWithToken();
    await move();
    const card = blank();
    const exchange = (apdu) => (card.state.applications.length && hsm.unplug(), card.exchange(apdu));
    expect(await issue({ atr: card.atr, reset: () => card.reset(), exchange }, person('Tess'))).toMatchObject(
      { outcome: 'issued' },
    );
  });

  test('another token of the same name makes no card', async () => {
    const { ask, issue, hsm, move } = await deskWithToken();
    await move();
    hsm.reset();
    await expect(issue(blank(), person('Tess'))).rejects.toMatchObject({
      cardState: 'unchanged',
      message: expect.stringContaining('does not hold the key'),
    });
    expect(await ask('keys.view')).toMatchObject({
      tokens: [{ state: 'ready' }],
      versions: [{ problem: expect.stringContaining('does not hold the key') }],
    });
    hsm.addToken(TOKEN);
    await expect(ask('keys.connectToken', TOKEN)).rejects.toThrow('Two tokens are called');
  });

  test('a refused PIN is not tried again by the next card, sign-in or start, or by another program', async () => {
    const { ask, issue, home, move, close } = await deskWithToken();
    await move();
    await ask('operators.add', { ...CLERK, role: 'clerk' });
    const other = await windowOn(home);
    await other.ask('session.signIn', ADMINISTRATOR);
    changePin('a new PIN');
    const logins = spyOnModule('C_Login');
    const refusal = {
      code: 'token-pin',
      cardState: 'unchanged',
      message: expect.stringContaining('will not be tried again'),
    };
    for (const n of [1, 2]) await expect(issue(chipNumber(n), person('Tess'))).rejects.toMatchObject(refusal);
    expect((await other.ask('keys.view')).tokens[0].state).toBe('pin-needed');
    await close();
    stopModules();

    const next = await windowOn(home);
    await next.ask('session.signIn', CLERK);
    const { notices, schemes } = await next.ask('app.view');
    expect(notices).toEqual([refusal.message]);
    await next.lay(blank());
    const issuing = () =>
      next.ask('desk.issue', { scheme: schemes[0].id, holder: person('Tess'), testCard: false });
    await expect(issuing()).rejects.toMatchObject(refusal);
    expect(logins).toHaveBeenCalledTimes(1);

    const again = { module: '', label: TOKEN.label, pin: 'a new PIN' };
    await expect(next.ask('keys.connectToken', again)).rejects.toMatchObject({ code: 'not-allowed' });
    await other.ask('keys.connectToken', again);
    expect(await issuing()).toMatchObject({ outcome: 'issued' });
    expect(logins).toHaveBeenCalledTimes(2);
  });

  test('nor is it tried again when the vault cannot be saved', async () => {
    const { ask, move } = await deskWithToken();
    await move();
    changePin('a new PIN');
    const logins = spyOnModule('C_Login');
    const saving = vi.spyOn(Vault.prototype, 'save').mockImplementation(() => {
      throw new Error('The disk is full');
    });
    await ask('keys.view');
    expect((await ask('keys.view')).tokens[0].state).toBe('pin-needed');
    expect(logins).toHaveBeenCalledTimes(1);
    saving.mockRestore();
    // The same PIN is right for this token, and is tried since an administrator gives it.
    startHsm();
    expect((await ask('keys.connectToken', TOKEN)).tokens[0].state).toBe('ready');
  });

  test('a saved PIN never takes a token’s last try, and no PIN is tried on a locked one', async () => {
    const { ask } = await deskWithToken();
    stopModules();
    const [logins, { CKF_TOKEN_INITIALIZED, CKF_USER_PIN_FINAL_TRY, CKF_USER_PIN_LOCKED }] = [
      spyOnModule('C_Login'),
      driver(),
    ];
    let flag = CKF_USER_PIN_FINAL_TRY;
    // SoftHSM never locks.
    spyOnModule('C_GetSlotList').mockReturnValue([Buffer.alloc(8)]);
    spyOnModule('C_GetTokenInfo').mockImplementation(() => ({
      label: TOKEN.label,
      flags: CKF_TOKEN_INITIALIZED | flag,
    }));
    expect((await ask('keys.view')).tokens[0].problem).toContain('one more wrong PIN');
    flag = CKF_USER_PIN_LOCKED;
    await expect(ask('keys.connectToken', TOKEN)).rejects.toThrow('security officer');
    expect(logins).not.toHaveBeenCalled();
  });

  test('a slip in connecting is explained, spoils nothing, and leaves no PIN anywhere', async () => {
    const { ask, issue, home, heard, move } = await deskWithToken();
    await move();
    for (const [slip, words] of [
      [{ module: 'libsofthsm2.so' }, 'whole path'],
      [{ module: join(home, 'absent.so') }, 'is not on this computer'],
      [{ module: homePath.vault(home) }, 'could not be loaded as a PKCS#11 module'],
      [{ label: 'county hsm' }, 'finds only “County HSM”'],
      [{ label: ' ' }, 'Enter the token’s label'],
      [{ pin: '' }, 'Enter the token’s user PIN'],
      [{ pin: 'walnut-slip' }, 'refused that PIN'],
    ])
      await expect(ask('keys.connectToken', { ...TOKEN, ...slip })).rejects.toThrow(words);
    expect(await issue(blank(), TESS_WITH_EVERYTHING)).toMatchObject({ outcome: 'issued' });

    const log = readFileSync(await ask('audit.export', {}), 'utf8');
    for (const entry of [
      `token connected: County HSM, through ${TOKEN.module}`,
      'key version 1 moved to token County HSM',
      'token PIN refused: County HSM',
    ])
      expect(log).toContain(entry);
    const bundle = Object.values(unzipSync(readFileSync(await ask('help.saveBundle'))));
    const live = readdirSync(homePath.live(home)).map((name) =>
      readFileSync(join(homePath.live(home), name)),
    );
    expect(
      [
        log,
        JSON.stringify(heard),
        ...[...bundle, ...live].map((bytes) => Buffer.from(bytes).toString('latin1')),
      ].join(),
    ).not.toContain('walnut');
  });

  test('a move that fails part-way leaves the vault and the token as they were', async () => {
    const { ask, home, move } = await deskWithToken();
    const { keySets } = await contentsAt(home);
    const create = Object.getPrototypeOf(driver().PKCS11.prototype).C_CreateObject;
    let room = 5;
    spyOnModule('C_CreateObject').mockImplementation(function (...args) {
      if (!room--) throw new Error('CKR_DEVICE_MEMORY:49');
      return create.apply(this, args);
    });
    stopModules();
    await expect(move()).rejects.toThrow('CKR_DEVICE_MEMORY');
    expect((await contentsAt(home)).keySets).toEqual(keySets);
    expect(keysInToken()).toEqual([]);
    expect((await ask('keys.forgetToken', TOKEN.label)).tokens).toEqual([]);
    await expect(move()).rejects.toThrow('No token called');
  });

  test('a backup or sealed file says where the keys are, but has neither them nor the way in', async () => {
    const first = await deskWithToken();
    const card = blank();
    await first.issue(card, person('Tess'));
    await first.move();
    const [backup, sealed] = [
      await first.ask('backup.make', { passphrase }),
      await first.ask('keys.export', { passphrase }),
    ];
    expect([backup, sealed].map(formatVersionOf)).toEqual([2, 2]);
    expect((await first.ask('app.view')).backup.tokens).toEqual([TOKEN.label]);

    const [restored, second] = [await windowOn(), await windowOn()];
    restored.dialog.opens = backup;
    expect((await restored.ask('backup.preview', { passphrase })).tokensToConnect).toEqual([TOKEN.label]);
    await restored.ask('backup.restoreToNewDesk', { passphrase, lastNumbers: ['none'] });
    await restored.ask('session.signIn', ADMINISTRATOR);
    await second.ask('setup.begin', { ...ADMINISTRATOR, keys: { file: first.upload(sealed), passphrase } });
    await second.ask('scheme.publish', SCHEME);
    for (const { ask, home } of [restored, second]) {
      expect((await contentsAt(home)).tokens).toBeUndefined();
      expect((await ask('keys.view')).tokens).toMatchObject([{ label: TOKEN.label, state: 'not-connected' }]);
      expect((await ask('keys.connectToken', TOKEN)).versions).toEqual(
        (await first.ask('keys.view')).versions,
      );
    }
    await restored.ask('station.chooseReader', 'Desk reader');
    await restored.lay(card);
    expect((await restored.ask('inspect.card')).verification.verdict).toBe('genuine');
  });

  test('files from before a move bring keys back only in place of a token that is lost', async () => {
    const { ask, issue, home, hsm, dialog, move, exported, verdictOf } = await deskWithToken();
    const card = blank();
    await issue(card, person('Tess'));
    const earlier = await exported();
    dialog.opens = await ask('backup.make', { passphrase });
    const { versions } = await move();
    const later = await exported();
    expect((await ask('keys.import', earlier)).versions).toEqual(versions);
    expect((await ask('backup.preview', { passphrase })).tokensToConnect).toBeUndefined();
    await ask('backup.restore', { passphrase });
    await ask('session.signIn', ADMINISTRATOR);
    expect((await ask('keys.view')).versions).toEqual(versions);
    await expect((await liveWindow()).ask('keys.import', later)).rejects.toThrow(
      'already has other keys as version 1',
    );

    hsm.unplug();
    await expect(ask('keys.import', { ...later, lostToken: TOKEN.label })).rejects.toThrow(
      'none of the keys',
    );
    await ask('keys.import', { ...earlier, lostToken: TOKEN.label });
    expect((await verdictOf(card)).verdict).toBe('genuine');
    expect((await ask('keys.import', later)).versions[0].inToken).toBeUndefined();
    expect(formatVersionOf(homePath.vault(home))).toBe(1);
  });
});
