import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { inTurn, writing } from '../../register/transaction';
import { premisesAt } from '../../testing/bench';
import { ADMINISTRATOR, liveWindow } from '../../testing/live';
import { signIn } from '../accounts/sign-in';

const { name, passphrase } = ADMINISTRATOR;

test('long work shows its progress, and when stopped leaves nothing behind', async () => {
  let stops = false;
  const emit = (event, working) =>
    void (event === 'working' && working && stops && window.ask('app.stopWork'));
  const window = await liveWindow(undefined, { emit });
  const { ask, attempt, dialog, home, saves } = window;
  const issuer = await signIn(premisesAt(home), name, passphrase);
  const entries = Array.from({ length: 3000 }, () =>
    issuer.register.audit.entry(issuer.actor(), { action: 'issued' }),
  );
  await writing(issuer.register.db, (transaction) => inTurn(transaction, entries));
  await issuer.register.close();
  dialog.opens = await ask('backup.make', { passphrase });
  const files = () => [saves, home].flatMap((folder) => readdirSync(folder, { recursive: true }));
  const before = files();

  // Each look at the time finds that progress is due.
  let time = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (time += 1000));
  onTestFinished(() => clock.mockRestore());
  stops = true;
  const requests = [
    ['audit.verify'],
    ['audit.export', {}],
    ['backup.make', { passphrase }],
    ['backup.restore', { passphrase }],
  ];
  for (const request of requests)
    expect((await attempt(...request)).failure?.code, request[0]).toBe('stopped');
  expect(files()).toEqual(before);
  stops = false;
  expect(await ask('audit.verify')).toMatchObject({ sound: true });
});
