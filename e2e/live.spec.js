import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { hasPostgres, startPostgres } from '../electron/testing/postgres';
import { TESS } from './support/cli';
import { test, VIRTUAL_READER } from './support/pcscd';

const [ADA, CLEO] = ['kettle orchard viaduct', 'lantern biscuit estuary'];

test('a desk goes live by its guide, and a clerk works it', async ({ window, pcscd, cli }) => {
  test.slow();
  const page = await window.open();
  await window.goTo('Settings');
  await window.button('Set up for live use').click();
  await window.fill({ 'Your name': 'Ada Admin', Passphrase: 'short', 'Passphrase again': 'short' });
  await window.button('Create the vault').click();
  await window.shows('must be at least 12 characters');
  await window.look('setup-administrator');
  await window.fill({ Passphrase: ADA, 'Passphrase again': ADA });
  await window.button('Create the vault').click();

  await window.field('Begin with').selectOption({ label: 'Example citizen card' });
  await window.fill({
    'Name of your scheme': 'Exampleshire card',
    'First card number': '9999 0000 0000 0001',
    'Last card number': '9999',
  });
  await window.button('Publish this scheme').click();
  await window.shows('Must have as many digits');
  await window.look('setup-scheme');
  await window.field('Last card number').fill('9999 0000 0009 9999');
  await window.button('Publish this scheme').click();

  await window.button('Enter components', page.getByRole('row', { name: 'Write key' })).click();
  await window.field('Component').fill('8F3A61D2C47B09E5B2169CF8035DA74E');
  await window.button('Enter this component').click();
  await window.shows('Hand over to the next custodian');
  await expect(window.field('Component')).toHaveValue('');
  await window.look('setup-component');
  await window.field('Component').fill('27C9E04B5A8D13F6790E42BD6C81F35A');
  await window.button('Enter this component').click();
  await window.shows('Made:');
  await window.look('setup-keys');
  await window.button('Generate the rest').click();
  await window.button('Store as version 1').click();

  await window.button('Show a recovery code').click();
  const code = await page.locator('.recovery-code').innerText();
  await window.look('setup-recovery');
  await window.button('I have written it down').click();
  await window.field('Type the code from your copy').fill(code);
  await window.button('Check my copy').click();

  await window.look('setup-backup');
  await window.app.evaluate(
    ({ dialog }, path) => (dialog.showOpenDialog = async () => ({ filePaths: [path] })),
    cli.folder,
  );
  await window.button('Back up every day').click();
  await window.fill({ 'Passphrase for the backups': CLEO, 'Passphrase for the backups again': CLEO });
  await window.look('setup-backup-daily');
  await window.button('Choose the folder').click();
  await window.field(VIRTUAL_READER).waitFor();

  await window.field(VIRTUAL_READER).click();
  const lift = await pcscd.lay(await cli.card('test.json'));
  await window.look('setup-test-card');
  await window.button('Write a test card').click();
  await window.shows('Test card 9999 0000 0000 0001 is written');
  await window.button('Open the desk').click();
  await lift();
  await window.at('Issue a card');

  await window.goTo('Settings');
  await window.tab('Operators');
  await window.button('Add an operator').click();
  await window.fill({ Name: 'Cleo Clerk', 'Their passphrase': CLEO, 'Their passphrase again': CLEO });
  await window.button('Add').click();
  await expect(page.getByRole('row', { name: 'Cleo Clerk' })).toBeVisible();
  await window.look('settings-operators');
  await window.tab('Keys');
  await window.button('New key version').click();
  await window.button('Generate the rest').click();
  await window.button('Store as version 2').click();
  await window.shows('Back up the new keys');
  await window.button('Cancel').click();
  await window.shows('The newest keys are in no backup');
  await window.button('Export, sealed').click();
  await window.fill({ 'Passphrase for the file': CLEO, 'Passphrase for the file again': CLEO });
  const sealed = join(cli.folder, 'keys.json');
  await window.saving(sealed, () => window.button('Save the sealed file').click());
  await window.look('settings-keys');
  await window.button('Import').click();
  await window.choose('Choose a sealed key file', sealed);
  await expect(window.button('Import', page.getByRole('dialog'))).toBeEnabled();
  await window.field('The file’s passphrase').fill(CLEO);
  await page.keyboard.press('Enter');
  await window.shows('now has every key in the file');
  await window.button('Give a provider a key').click();
  await window.look('give-key');
  await window.button('Show the components').click();
  await window.button('Show it').click();
  await expect(page.locator('.recovery-code')).toHaveText(/^([0-9A-F]{4} ?){8}$/);
  await window.look('give-component');
  await window.button('Hide it').click();
  await window.button('Stop').click();

  await window.goTo('Cardholders');
  const liftAgain = await pcscd.lay(join(cli.folder, 'test.json'));
  await window.button('Update its keys').click();
  await window.look('rekey');
  await window.button('Update the keys').click();
  await window.shows('Gave a card new keys');
  await liftAgain();

  await window.goTo('Desk');
  await window.fillHolder(TESS);
  await window.button('Lock').click();
  await window.at('Sign in');
  await window.fill({ Name: 'Cleo Clerk', Passphrase: ADA });
  await page.keyboard.press('Enter');
  await window.shows('The name or the passphrase is wrong');
  await window.look('sign-in');
  await window.field('Passphrase').fill(CLEO);
  await page.keyboard.press('Enter');
  await expect(window.field('Surname')).toHaveValue('Testcard');
  await window.toCheck();
  await pcscd.lay(await cli.card('first.json'));
  await window.button('Write this card').click();
  await window.written();
  await window.goTo('Scheme');
  await expect(window.field('Name')).toBeDisabled();

  const as = (name, passphrase, ...args) =>
    cli.run(...args.filter((arg) => arg !== '--practice'), '--operator', name, '--json', {
      input: `${passphrase}\n`,
    });
  const served = `tcp:${await cli.serve(await cli.card('served.json'))}`;
  expect((await as('Cleo Clerk', ADA, 'keys')).json.error.code).toBe('sign-in');
  expect((await as('Cleo Clerk', CLEO, 'keys')).json.error.code).toBe('not-allowed');
  expect((await as('Ada Admin', ADA, 'keys')).json.versions).toHaveLength(2);
  expect((await as('Cleo Clerk', CLEO, ...cli.issueArgs(served, TESS, 'starter'))).json.error.code).toBe(
    'not-allowed',
  );
  expect(
    (await as('Cleo Clerk', CLEO, ...cli.issueArgs('sim:served.json', TESS, 'exampleshire-card'))).stderr,
  ).toContain('never written to one');
  expect(
    (await as('Cleo Clerk', CLEO, ...cli.issueArgs(served, TESS, 'exampleshire-card'))).json.cardNumber,
  ).toBe('9999000000000003');

  await window.close();
  await window.open();
  await window.button('Use the recovery code').click();
  await window.fill({
    'Recovery code': code,
    'Your name': 'Ada Admin',
    'New passphrase': CLEO,
    'New passphrase again': CLEO,
  });
  await window.button('Recover').click();
  await window.shows('Show a recovery code');
});

/** Windows will not move or remove a file that is still open. */
function openLiveFiles({ app, home }) {
  const listing = spawnSync('ls', ['-l', `/proc/${app.process().pid}/fd`], { encoding: 'utf8' }).stdout;
  const files = listing.split('\n').filter((line) => line.includes(home) && line.includes('register.db'));
  expect(files).not.toEqual([]);
  return files.filter((line) => !line.includes('/practice/'));
}

if (hasPostgres) {
  test('a desk is backed up, restored and moved to a shared register', async ({ window, cli }) => {
    const page = await window.open();
    const ask = (...request) => page.evaluate((args) => globalThis.cardwright.call(...args), request);
    await ask('setup.begin', { name: 'Ada Admin', passphrase: ADA });
    await ask('scheme.publish', { ...(await ask('scheme.templates')).value[0], name: 'Exampleshire card' });
    await ask('keys.generate', ['card', 'application', 'write', 'pin']);
    await ask('keys.store', { systemId: '' });
    await ask('setup.confirmRecoveryCode', (await ask('setup.newRecoveryCode')).value);
    await ask('setup.finish');
    await window.shows('No backup of this desk is on record');
    const openData = async () => {
      await window.goTo('Settings');
      await window.tab('Data');
    };
    await openData();
    await window.field('Keep a record after its last card ends for').selectOption('24');
    await window.button('Back up').click();
    await window.fill({ 'Passphrase for the backup': CLEO, 'Passphrase for the backup again': CLEO });
    const backup = join(cli.folder, 'desk.backup');
    await window.saving(backup, () => window.button('Save the backup').click());
    await window.look('settings-data');
    await window.field('Keep a record after its last card ends for').selectOption('0');
    await window.tab('Older cards');
    await window.button('Enter the keys').click();
    await window.fill({ 'One key to a line': '1-15 A 0123456789AB' });
    await window.look('settings-classic-dialog');
    await window.button('Replace the keys').click();
    await window.shows('1 to 15');
    await window.look('settings-classic');
    await window.tab('Data');

    await window.app.evaluate(
      ({ dialog }, path) => (dialog.showOpenDialog = async () => ({ filePaths: [path] })),
      backup,
    );
    await window.button('Restore').click();
    await window.field('The backup’s passphrase').fill(CLEO);
    await window.button('Choose the file').click();
    await window.shows('The change to the retention period is undone');
    await window.field('I have read this').check();
    await window.look('restore-preview');
    await window.button('Restore it').click();
    await window.at('Sign in');
    expect(openLiveFiles(window)).toEqual([]);
    await window.fill({ Name: 'Ada Admin', Passphrase: ADA });
    await page.keyboard.press('Enter');
    await window.at('Issue a card');
    await openData();
    await expect(window.field('Keep a record after its last card ends for')).toHaveValue('24');

    const postgres = await startPostgres();
    try {
      const { host, port, database, user, password } = postgres.newDatabase();
      await window.button('Share it between desks').click();
      await window.fill({
        Server: host,
        Port: String(port),
        Database: database,
        User: user,
        Password: password,
      });
      await window.button('Connect').click();
      await window.shows('has a certificate that cannot be trusted');
      await window.look('settings-server');
      await window.choose('Choose a certificate', postgres.certificatePath);
      await window.button('Connect').click();
      await window.shows(`Shared: database ${database}`);
      await expect.poll(() => openLiveFiles(window)).toEqual([]);
      await window.goTo('Desk');
      await window.fillHolder(TESS);
      postgres.stop();
      await window.button('Continue').click();
      await window.shows('cannot be reached. Nothing has been lost');
      postgres.start();
      await window.toCheck();
      await window.at('Check the details');
    } finally {
      postgres.remove();
    }
  });
}
