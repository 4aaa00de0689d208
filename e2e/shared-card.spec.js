import { createCipheriv } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { freefare, ROOT, TESS } from './support/cli';
import { test } from './support/window';

/** Changes a card's memory, as a provider's terminal would have. */
function behindOurBack(path, change) {
  const state = JSON.parse(readFileSync(path, 'utf8'));
  change((aid) => state.applications.find((application) => application.aid === aid), state);
  writeFileSync(path, JSON.stringify(state));
}

function useTheLibrary(application) {
  const { files } = application('F40114');
  files[1].data = files[1].data.replace('4C30303432', '4C39393939');
  const settings = {
    type: 'value',
    comms: 3,
    rights: '1110',
    lower: 0,
    upper: 999,
    limitedCredit: 0,
    limitedCreditEnabled: false,
  };
  files.push({ id: 2, settings, data: 'FA000000' });
}

test('the desk shows what others wrote, asks before overwriting it, and checks cards', async ({
  window,
  cli,
}) => {
  const page = await window.open();
  await page.getByRole('checkbox', { name: 'Library' }).check();
  await window.field('Borrower number').fill('L0042');
  await window.issue(TESS);
  await window.button('Open their record').click();
  const path = join(cli.home, 'practice', 'tray', '1.json');
  behindOurBack(path, useTheLibrary);

  await window.button('Edit details').click();
  await page.getByRole('checkbox', { name: 'Library' }).uncheck();
  await window.button('Continue').click();
  await window.shows('A value file (file 02), with a balance of 250');
  await expect(window.button('Save and update the card')).toBeDisabled();
  await window.look('amend-removal');
  await window.button('Back').click();
  await page.getByRole('checkbox', { name: 'Library' }).check();
  await window.fill({ Surname: 'Newname', 'Borrower number': 'L5555' });
  await window.button('Continue').click();
  await page.getByRole('radio', { name: 'Keep “L9999”' }).check();
  await window.look('amend-clash');
  await window.button('Save and update the card').click();
  await window.at('Card updated');
  expect(readFileSync(path, 'utf8')).toMatch(/4C39393939.*FA000000/s);

  await window.goTo('Service point');
  await window.shows('Valid card');
  await expect(page.getByRole('status').filter({ hasText: 'Valid card' })).toContainText(
    /Tess Newname.*Library/,
  );
  await window.look('service-point');
  await window.lay('Blank');
  await window.shows('Not one of our cards');
  await page.keyboard.press('Escape');
  await window.lay('Tess');
  await window.button('Cancel card').click();
  await window.button('Cancel card', page.getByRole('dialog')).click();
  await window.button('Wipe it for use again').click();
  await window.shows('Others have written to this card');
  await window.look('wipe-others');
  await page.keyboard.press('Escape');
  await window.menu('More', 'Inspect the card on the reader');
  await window.shows('lost. Do not accept it.');
  await expect(page.locator('main')).not.toContainText('that terminal');
  await window.look('inspect-cancelled');
});

test('the command line verifies a card, and overwrites others only when told', async ({ cli }) => {
  const card = await cli.card('card.json', 'ev2-4k', '--signature', '00'.repeat(56));
  const holder = (DF01) => ({ ...TESS, services: { library: { DF01 } } });
  const on = (...args) => cli.run(...args, '--reader', `sim:${card}`, '--json');
  expect((await cli.issue(`sim:${card}`, holder('L0042'))).stderr).toContain('counterfeit');
  expect((await on('verify', '--practice')).json).toMatchObject({
    verdict: 'genuine',
    cardNumber: '6337100000000001',
    originality: 'bad',
  });
  expect(await on('verify')).toMatchObject({ code: 0, json: { verdict: 'unproved' } });
  expect((await on('rekey', '--practice')).json).toMatchObject({ outcome: 'checked', keyVersion: 1 });

  behindOurBack(card, useTheLibrary);
  const amend = ['amend', '--practice', '--holder', cli.file('changed.json', holder('L5555'))];
  expect(await on(...amend)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/--overwrite.*services.library.DF01.*L9999/s),
  });
  expect((await on(...amend, '--overwrite', 'services.library.DF01')).json.others).toMatchObject([
    { what: expect.stringContaining('file 02') },
  ]);
});

/** AN10922 for two-key 3DES, as a terminal's maker would write it from the sheet's steps. */
function derive(master, input, version) {
  const key = Buffer.from(master + master.slice(0, 16), 'hex');
  const cbc = (data) =>
    createCipheriv('des-ede3-cbc', key, Buffer.alloc(8)).setAutoPadding(false).update(data).subarray(-8);
  const doubled = (n) => BigInt.asUintN(64, n << 1n) ^ (n >> 63n ? 0x1bn : 0n);
  const k1 = doubled(cbc(Buffer.alloc(8)).readBigUInt64BE());
  const half = (prefix) => {
    const blocks = Buffer.from(`${prefix}${input}80`.padEnd(32, '0').slice(0, 32), 'hex');
    blocks.writeBigUInt64BE(blocks.readBigUInt64BE(8) ^ (input.length === 30 ? k1 : doubled(k1)), 8);
    return cbc(blocks);
  };
  const first = half('21').map((byte, at) => (byte & 0xfe) | ((version >> (7 - at)) & 1));
  return Buffer.concat([first, half('22')])
    .toString('hex')
    .toUpperCase();
}

test('libfreefare reads and authenticates a card from the integrator sheet alone', async ({ cli }) => {
  test.skip(!freefare, 'needs the developers’ material');
  const scheme = cli.file('scheme.json', withPurseScheme());
  const { applications, example } = (await cli.run('integrator-sheet', '--scheme', scheme, '--json')).json;
  const card = await cli.card('card.json');
  await cli.issue(
    `sim:${card}`,
    { ...TESS, pin: example.pin, services: { library: { DF01: 'L0042' }, parking: {} } },
    scheme,
  );
  const port = await cli.serve(card);
  const dump = JSON.parse((await freefare(port, 'dump')).stdout);
  const uid = dump.uid.toUpperCase();

  const onCard = applications.filter(({ aid }) => dump.applications[aid]);
  expect(onCard).toHaveLength(4);
  for (const { aid, keys, files } of onCard) {
    const found = dump.applications[aid];
    expect(found.keys).toBe(keys.length);
    for (const { id, rights, size, communication } of files)
      expect(found.files[id]).toMatchObject({
        access: rights,
        comms: { plain: 0, maced: 1, enciphered: 3 }[communication],
        ...(size && { size }),
      });
    for (const { number, master } of keys) {
      const inputFor = (of) =>
        of +
        (master === 'pin'
          ? example.pin.padEnd(16, 'F')
          : `${aid.match(/../g).reverse().join('')}0${number}${example.systemId}`);
      const keyFor = (of) => derive(example.masters[master], inputFor(of), example.keyVersion);
      expect(example.keys).toContainEqual({
        aid,
        number,
        input: inputFor(example.uid),
        key: keyFor(example.uid),
      });
      expect((await freefare(port, 'auth', aid, String(number), keyFor(uid))).code, `${aid} ${number}`).toBe(
        0,
      );
    }
  }
  const { aid, items } = applications.find(({ name }) => name === 'Library');
  expect(dump.applications[aid].files[items[0].file].data).toContain(`${items[0].tag}06004C30303432`);

  // The worked exchange's challenge is the card's random number, under the check key that the sheet gives.
  const { key } = example.keys.find((slot) => slot.aid === 'F40110' && slot.number === 2);
  const challenge = createCipheriv('des-ede3', Buffer.from(key + key.slice(0, 16), 'hex'), null).update(
    example.rndB,
    'hex',
    'hex',
  );
  expect(example.exchange).toContainEqual(
    expect.objectContaining({ command: '900A0000010200', reply: `${challenge.toUpperCase()}91AF` }),
  );
});

function withPurseScheme() {
  const scheme = JSON.parse(readFileSync(join(ROOT, 'assets', 'schemes', 'starter.json'), 'utf8'));
  scheme.services.at(-1).files = [
    { id: 7, name: 'Purse', type: 'value', comms: 'enciphered', lower: 0, upper: 5000 },
  ];
  return { ...scheme, id: 'purse' };
}
