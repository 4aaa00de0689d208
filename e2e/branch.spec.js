import { once } from 'node:events';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { startLine } from '../electron/testing/line';
import { VERDICT_HEADLINES } from '../shared/ipc/checking/types';
import { ROOT, TESS } from './support/cli';
import { test, VIRTUAL_READER } from './support/pcscd';

const PASSPHRASE = 'kettle orchard viaduct';

async function joinAs(window, address, invitation) {
  await window.goTo('Settings');
  await window.button('Set up for live use').click();
  await window.button('Join a head office').click();
  await window.fill({ 'Head office’s address': address, Invitation: invitation });
  await window.button('Join').click();
}

async function signIn(window) {
  await window.fill({ Name: 'Ada Admin', Passphrase: PASSPHRASE });
  await window.button('Sign in').click();
  await window.at('Issue a card');
  await window.goTo('Settings');
  await window.field(VIRTUAL_READER).click();
  await expect(window.status('Reader')).toContainText(VIRTUAL_READER);
}

test('an empty desk joins head office and issues a live card, and a second finds and verifies it', async ({
  window,
  pcscd,
  cli,
}) => {
  test.slow();
  const hall = cli.elsewhere('county-hall');
  cpSync(join(ROOT, 'electron/testing/fixtures/desks/c2ca7ed/home'), hall.home, { recursive: true });
  const administer = (...args) =>
    hall.run('office', ...args, '--operator', 'Ada Admin', '--date-is-right', '--json', {
      input: PASSPHRASE,
    });
  await administer('secret', 'secret');
  let office = await hall.serveOffice(0, '--secret-file', 'secret');
  const line = await startLine(() => office.port);
  const address = `127.0.0.1:${line.port}`;

  await window.open();
  await joinAs(window, address, 'cardwright-live-1234');
  await window.shows('That is not a whole invitation');
  await window.look('branch-join');
  await window.field('Invitation').fill((await administer('invite', 'Central Library')).json.invitation);
  await window.button('Join').click();
  await window.shows('Central Library is locked');
  await signIn(window);
  await window.look('branch-settings');
  await window.tab('Keys');
  await window.shows('Keys and backups are looked after at head office');
  await administer('mark', 'Central Library');
  await window.tab('Branches');
  await window.button('Invite a desk').click();
  await window.field('The desk’s name').fill('Leisure Centre');
  await window.button('Make the invitation').click();
  const invitation = await window.page.locator('.invitation').innerText();
  await window.button('Copy it').click();
  expect(await window.app.evaluate(({ clipboard }) => clipboard.readText())).toContain(invitation);
  await window.look('branch-desks');
  await window.button('Dismiss').click();

  await window.goTo('Desk');
  await window.fillHolder({ ...TESS, surname: 'Branchford', pin: '4821' });
  office.kill('SIGKILL');
  await window.shows('This desk keeps trying');
  await window.look('branch-line-down');
  office = await hall.serveOffice(0, '--secret-file', 'secret');
  await expect(window.page.getByText('This desk keeps trying')).toBeHidden();
  await window.toCheck();
  const card = await cli.card('card.json');
  await pcscd.lay(card);
  await expect(window.button('Write this card')).toBeEnabled();
  line.count();
  line.cutAt(12, 'back');
  await window.button('Write this card').click();
  await window.at('The card is not finished');
  await window.look('branch-cut');
  line.mend();
  await window.button('Finish this card').click();
  await window.at('Print the card and letter');
  const letter = await window.saving(join(cli.folder, 'letter.pdf'), () =>
    window.button('Save the letter as PDF').click(),
  );
  expect(letter.toString('latin1', 0, 4)).toBe('%PDF');
  await window.close();
  expect(readdirSync(join(cli.home, 'live'))).toEqual(['branch.json']);

  window.home = join(cli.folder, 'second-desk');
  await window.open();
  await joinAs(window, address, invitation);
  await signIn(window);
  await window.goTo('Cardholders');
  await window.field('Search').fill('Branchford');
  await window.shows('Tess Branchford');
  await window.goTo('Service point');
  await expect(window.page.locator('.service-verdict')).toContainText(VERDICT_HEADLINES.genuine);
  await window.button('Leave service point').click();
  await administer('revoke', 'Leisure Centre');
  await window.shows('Head office has revoked this desk');
  await window.at('Sign in');
  await window.look('branch-revoked');
  office.kill('SIGTERM');
  await Promise.all([once(office, 'exit'), line.close()]);
});
