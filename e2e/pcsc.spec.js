import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { FREDERICK, freefare, TESS } from './support/cli';
import { beginWriting, onEachDriver, openOnVirtualReader, test, VIRTUAL_READER } from './support/pcscd';

const FREE_ACCESS_FILE = (
  'E04550050043434441DF2309016337100000041301DF320A0046726564657269636BDF3308005965756C657474' +
  '5F2B050219390516DF5603003234DF5709005045313520394C58'
).padEnd(256, 'F');

async function finish(window) {
  await window.field('This is a test card').check();
  await window.button('Finish this card').click();
  await window.written();
}

onEachDriver(() => {
  test('the standard’s cardholder is typed in and issued through pcscd', async ({ window, pcscd, cli }) => {
    const card = await cli.card('card.json', 'ev1-4k', '--uid', '04782E21801D80');
    await openOnVirtualReader(window);
    const lift = await pcscd.lay(card);
    await expect(window.status('Card')).toContainText('Blank card');
    await window.fillHolder(FREDERICK);
    await window.toCheck();
    await window.shows('Needs up to 992 bytes of the 4,864 free');
    await expect(window.button('Write this card')).toBeDisabled();
    await window.field('This is a test card').check();
    await window.look('check-real-reader');
    await window.button('Write this card').click();
    await window.written();
    await expect(window.status('Card')).toContainText('Frederick Yeulett’s card');
    await lift();
    await expect(window.status('Card')).toContainText('No card');
    await window.goTo('Settings');
    await window.look('settings-readers');

    expect(readFileSync(card, 'utf8')).toContain(FREE_ACCESS_FILE);
    if (freefare) {
      const port = await cli.serve(card);
      expect(JSON.parse((await freefare(port, 'dump')).stdout)).toEqual({
        uid: '04782e21801d80',
        keySettings: '0B',
        applications: {
          F40110: {
            keySettings: '0B',
            keys: 2,
            files: {
              0: {
                type: 3,
                comms: 0,
                access: 'E1F1',
                recordSize: 5,
                maxRecords: 6,
                data: '0001F40111'.padEnd(60, 'F'),
              },
              1: { type: 0, comms: 0, access: 'EFFF', size: 10, data: '09016337100000041301' },
              2: { type: 0, comms: 0, access: 'EFFF', size: 6, data: '050220310515' },
              3: { type: 1, comms: 0, access: 'E1F1', size: 6, data: '050101000200' },
            },
          },
          F40111: {
            keySettings: '0B',
            keys: 2,
            files: {
              0: {
                type: 3,
                comms: 0,
                access: 'E1F1',
                recordSize: 3,
                maxRecords: 8,
                data: 'DF2301DF3201DF33015F2B01DF5601DF5701FFFFFFFFFFFF',
              },
              1: { type: 1, comms: 0, access: 'E1F1', size: 128, data: FREE_ACCESS_FILE },
            },
          },
        },
      });
      expect(
        (await freefare(port, 'auth', 'F40111', '1', '5814FA20FA90E6716F0EFA981050E705')).stdout,
      ).toContain('authenticated');
    }

    await window.close();
    await window.open();
    await expect(window.status('Reader')).toContainText(VIRTUAL_READER);
  });

  test('a card snatched from the reader is finished when it comes back', async ({ window, pcscd, cli }) => {
    const card = await cli.card('card.json', 'd40');
    await openOnVirtualReader(window);
    const lift = await pcscd.lay(card);
    await beginWriting(window, TESS);
    await lift();
    await window.at('The card is not finished');
    await expect(window.status('Card')).toContainText('No card');
    await pcscd.lay(card);
    await finish(window);
  });

  test('a batch writes on two readers at once', async ({ window, pcscd, cli }) => {
    const second = 'Virtual PCD 00 01';
    await openOnVirtualReader(window);
    await window.goTo('Batch');
    const sheet =
      'Forename,Surname,DOB,House,Postcode\nSam,Specimen,3/11/2014,3,ZZ2 4AB\nJo,Madeup,1/1/2001,9,ZZ9 9ZZ';
    await window.choose('Import a spreadsheet', cli.file('two.csv', sheet));
    await window.button('Import 2 people').click();
    await window.field(second).and(window.page.locator('input')).check();
    await window.field('These are test cards').check();
    await window.button('Start').click();
    const cards = [await cli.card('one.json'), join(cli.folder, 'two.json')];
    await cli.run('sim', 'new', '--chip', 'd40', cards[1]);
    await Promise.all([pcscd.lay(cards[0]), cli.attach(cards[1], '--port', '35964')]);
    await expect(window.page.getByRole('status').getByRole('progressbar')).toHaveCount(2);
    await window.shows('Everyone has a card');
    await window.look('batch-two-readers');
    const numbers = [];
    for (const card of cards)
      numbers.push((await cli.run('inspect', card, '--json')).json.citizen.cardNumber);
    expect(numbers.sort()).toEqual(['6337100000000001', '6337100000000002']);
  });

  test('the window outlives a service that dies in mid-write, and carries on when it is back', async ({
    window,
    pcscd,
    cli,
  }) => {
    test.skip(!pcscd.process && !process.env.CI, 'this pcscd is not ours to stop');
    const card = await cli.card('card.json');
    await openOnVirtualReader(window);
    await pcscd.lay(card);
    await beginWriting(window, TESS);
    await pcscd.stop();
    await window.at('The card is not finished');
    await window.shows('(pcscd) is not running');
    await window.look('service-stopped');
    await pcscd.start();
    await pcscd.lay(card);
    await finish(window);
  });

  test('the command line writes to a PC/SC reader in practice only for a test card', async ({
    pcscd,
    cli,
  }) => {
    const args = cli.issueArgs('pcsc:pcd 00 00');
    expect(await cli.run(...args, '--test-card')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no card on the reader'),
    });
    await pcscd.lay(await cli.card('card.json'));
    expect(await cli.run(...args)).toMatchObject({ code: 1, stderr: expect.stringContaining('--test-card') });
    expect(await cli.run(...cli.issueArgs('pcsc:Virtual'), '--test-card')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('more of the name'),
    });
    expect(await cli.run(...args, '--test-card', '--json')).toMatchObject({
      code: 0,
      json: { outcome: 'issued' },
    });
  });
});
