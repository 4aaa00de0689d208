import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { TESS } from '../../../shared/testing/holders';
import { TESS_WITH_EVERYTHING } from '../../../shared/testing/people';
import { blank } from '../../testing/bench';
import { ADMINISTRATOR, liveWindow, namesOnCards, windowOn } from '../../testing/live';
import { homePath } from './home';

const passphrase = 'thimble harbour juniper';
const holder = { ...TESS, pin: '4821' };

describe('backups', () => {
  test('restore a whole desk on a new computer', async () => {
    const [first, second, card] = [await liveWindow(), await windowOn(), blank()];
    await first.issue(card, TESS_WITH_EVERYTHING);
    second.dialog.opens = await first.ask('backup.make', { passphrase });
    await second.ask('backup.restoreToNewDesk', { passphrase, lastNumbers: ['none'] });
    await second.ask('session.signIn', ADMINISTRATOR);
    await second.ask('station.chooseReader', 'Desk reader');
    await second.lay(card);
    expect(await second.ask('inspect.withPin', '4821')).toMatchObject({ uid: card.state.uid });
    expect([
      await namesOnCards(second),
      (await second.ask('app.view')).schemes.length,
      (await second.ask('audit.verify')).sound,
    ]).toEqual([['Tess'], 1, true]);
    await expect(second.ask('backup.restoreToNewDesk', { passphrase })).rejects.toThrow('not damaged');
  });

  test('that are wrong or damaged change nothing', async () => {
    const window = await liveWindow();
    const { ask, dialog, home, saves } = window;
    const whole = readFileSync(await ask('backup.make', { passphrase }));
    await window.issue(blank(), holder);
    await ask('audit.verify');
    const snapshot = () =>
      [homePath.vault(home), homePath.liveRegister(home)].map((path) => readFileSync(path, 'hex'));
    const before = snapshot();
    dialog.opens = join(saves, 'other.backup');
    const cases = [
      [whole, 'the wrong passphrase', 'passphrase is wrong'],
      [whole.subarray(0, -60), passphrase, 'damaged or cut short'],
      [whole.subarray(0, -68), passphrase, 'damaged or cut short'],
      [whole.with(whole.length - 200, ~whole.at(-200)), passphrase, 'damaged or cut short'],
      [
        Buffer.from(whole.toString('latin1').replace('"formatVersion": 1', '"formatVersion": 3'), 'latin1'),
        passphrase,
        'newer Cardwright',
      ],
      [Buffer.from('Dear Sir'), passphrase, 'not a Cardwright backup'],
    ];
    for (const [bytes, typed, reason] of cases) {
      writeFileSync(dialog.opens, bytes);
      await expect(ask('backup.restore', { passphrase: typed })).rejects.toThrow(reason);
    }
    expect([snapshot(), await namesOnCards(window)]).toEqual([before, ['Tess']]);
  });
});
