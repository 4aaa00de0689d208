import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@playwright/test';
import { strFromU8, unzipSync } from 'fflate';
import { TESS } from './support/cli';
import { beginWriting, onEachDriver, openOnVirtualReader, test, VIRTUAL_READER } from './support/pcscd';

onEachDriver(() => {
  test('a card that another program holds is read when it is free', async ({ window, pcscd, cli }) => {
    await pcscd.lay(await cli.card('card.json'));
    const letGo = await pcscd.hold('exclusively');
    await openOnVirtualReader(window);
    await expect(window.status('Card')).toContainText('Another program is using the card');
    await window.fillHolder(TESS);
    await window.toCheck();
    await window.look('card-held');
    await letGo();
    await expect(window.status('Card')).toContainText('Blank card');
    await window.shows('ready to issue');
  });

  for (const how of ['exclusively', 'in a transaction'])
    test(`the command line waits for a card that is held ${how}`, async ({ pcscd, cli }) => {
      await pcscd.lay(await cli.card('card.json', 'ev1-4k', '--uid', '04782E21801D80'));
      const letGo = await pcscd.hold(how);
      const reading = cli.run('inspect', '--reader', `pcsc:${VIRTUAL_READER}`, '--json');
      await sleep(6500);
      await letGo();
      expect(await reading).toMatchObject({ code: 0, json: { uid: '04782E21801D80' } });
    });

  test('a status error loses no reader, and a reset in mid-write no card', async ({ window, pcscd, cli }) => {
    const cause = pcscd.withFaults();
    const card = await cli.card('card.json');
    await openOnVirtualReader(window);
    const asked = cause('status-error');
    await pcscd.lay(card);
    await expect.poll(() => existsSync(asked)).toBe(false);
    await expect(window.status('Card')).toContainText('Blank card');

    await beginWriting(window, TESS);
    const reset = cause('reset');
    await window.written();
    expect(existsSync(reset)).toBe(false);
    await expect(window.status('Card')).toContainText('Tess Testcard’s card');
  });

  test('one helper waits for a stopped service, and the driver is named', async ({
    window,
    pcscd,
    cli,
    driver,
  }) => {
    test.skip(!pcscd.process && !process.env.CI, 'this pcscd is not ours to stop');
    await openOnVirtualReader(window);
    await pcscd.stop();
    await window.shows('(pcscd) is not running');
    const helpers = () => {
      const { pid } = window.app.process();
      return readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')
        .split(' ')
        .filter((child) => child && readFileSync(`/proc/${child}/cmdline`, 'utf8').includes('pcsc-child'));
    };
    // pcsclite cannot outlive its service, so its helper is replaced once.
    await sleep(2500);
    await expect.poll(helpers).toHaveLength(1);
    const waiting = helpers();
    await sleep(4000);
    await pcscd.start();
    await expect(window.status('Reader')).not.toContainText('not running');
    await pcscd.lay(await cli.card('card.json'));
    await expect(window.status('Card')).toContainText('Blank card');
    expect(helpers()).toEqual(waiting);

    expect((await cli.run('readers', '--json')).json.driver).toBe(driver);
    await window.goTo('Settings');
    await window.tab('Support');
    const bundle = await window.saving(join(cli.folder, 'support.zip'), () =>
      window.button('Save a support bundle').click(),
    );
    expect(strFromU8(unzipSync(bundle)['about.txt'])).toContain(`PC/SC driver: ${driver}`);
  });
});
