import { setTimeout as sleep } from 'node:timers/promises';
import { app, dialog, type BrowserWindow } from 'electron';
import type { WorkstationCalls } from '../workstation/thread/calls';

/** A token or a network folder can hold the workstation's thread for ever, and the window must still close. */
const PATIENCE_MS = 10_000;

const WARNINGS = {
  busy: {
    message: 'Cardwright is busy with a card.',
    detail:
      'If you close it now, the card may be left half-written. It can be finished later, by placing it on the reader.',
    buttons: ['Keep working', 'Close anyway'],
  },
  stuck: {
    message: 'Cardwright is not responding.',
    detail: 'If you close it now, what has been saved is kept. A half-written card can be finished later.',
    buttons: ['Wait', 'Close anyway'],
  },
};

async function mayClose(window: BrowserWindow, workstation: WorkstationCalls): Promise<boolean> {
  const warning = await Promise.race([
    workstation.isBusy().then((busy) => busy && WARNINGS.busy),
    sleep(PATIENCE_MS, WARNINGS.stuck),
  ]);
  if (!warning) return true;
  const options = { type: 'warning', ...warning, defaultId: 0, cancelId: 0 } as const;
  return (await dialog.showMessageBox(window, options)).response === 1;
}

/** Asks before the window closes in mid-write, and closes the register before the program ends. */
export function closeWithCare(window: BrowserWindow, workstation: WorkstationCalls): void {
  let state: 'open' | 'asking' | 'agreed' = 'open';
  window.on('close', async (event) => {
    if (state === 'agreed') return;
    event.preventDefault();
    if (state === 'asking') return;
    state = 'asking';
    state = (await mayClose(window, workstation)) ? 'agreed' : 'open';
    if (state === 'agreed') window.close();
  });
  app.once('will-quit', (event) => {
    event.preventDefault();
    // `app.exit` would wait for the stuck thread, and keep the next start from opening.
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), PATIENCE_MS);
    void workstation.close().finally(() => app.exit());
  });
}
