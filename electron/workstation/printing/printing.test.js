import { expect, test, vi } from 'vitest';
import { ADMINISTRATOR, liveWindow, windowOn } from '../../testing/live';

test('each paper goes to its remembered printer, and to no other when that one has gone', async () => {
  const printers = [
    { name: 'cards', displayName: 'Card printer' },
    { name: 'letters', displayName: 'Back office' },
  ];
  const host = { listPrinters: async () => printers, print: vi.fn(async () => 'sent') };
  const before = await liveWindow(undefined, host);
  expect(await before.ask('print.paper', 'card')).toEqual({ isSent: true });
  await before.ask('print.choosePrinter', { paper: 'card', printer: 'cards' });
  await before.ask('print.choosePrinter', { paper: 'a4', printer: 'letters' });
  await before.ask('session.enter', 'practice');
  await before.ask('print.choosePrinter', { paper: 'a4', printer: 'cards' });

  const { ask } = await windowOn(before.home, host);
  await ask('session.signIn', ADMINISTRATOR);
  expect([await ask('print.paper', 'card'), await ask('print.paper', 'a4')]).toEqual([
    { isSent: true, printer: 'Card printer' },
    { isSent: true, printer: 'Back office' },
  ]);
  printers.pop();
  await expect(ask('print.paper', 'a4')).rejects.toThrow('“letters” is not on this computer');
  expect(host.print.mock.calls.map(([{ printer }]) => printer)).toEqual([undefined, 'cards', 'letters']);
  host.print.mockResolvedValue({ failed: 'jammed' });
  await expect(ask('print.paper', 'card')).rejects.toThrow('jammed');
  expect(await ask('audit.list', { filter: { action: 'exported' } })).toHaveLength(4);
});
