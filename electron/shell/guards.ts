import { app, dialog, type BrowserWindow } from 'electron';
import type { WorkstationCalls } from '../workstation/thread/calls';
import { loadPage } from './window';

const MAX_CRASHES = 3;
const CRASH_MEMORY_MS = 60_000;

async function mayClose(window: BrowserWindow, workstation: WorkstationCalls): Promise<boolean> {
  if (!(await workstation.isBusy())) return true;
  const { response } = await dialog.showMessageBox(window, {
    type: 'warning',
    message: 'Cardwright is busy with a card.',
    detail:
      'If you close it now, the card may be left half-written. It can be finished later, by placing it on the reader.',
    buttons: ['Keep working', 'Close anyway'],
    defaultId: 0,
    cancelId: 0,
  });
  return response === 1;
}

export function warnOnClosingInMidWrite(window: BrowserWindow, workstation: WorkstationCalls): void {
  let state: 'open' | 'asking' | 'agreed' = 'open';
  window.on('close', async (event) => {
    if (state === 'agreed') return;
    event.preventDefault();
    if (state === 'asking') return;
    state = 'asking';
    state = (await mayClose(window, workstation)) ? 'agreed' : 'open';
    if (state === 'agreed') window.close();
  });
}

/** Cards are written by main, so one in mid-write is finished while the page comes back. */
export function recoverFromCrashes(window: BrowserWindow, workstation: WorkstationCalls): void {
  let crashes: number[] = [];
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'clean-exit') return;
    void workstation.logNote(`The window stopped: ${reason}`);
    crashes = [...crashes.filter((at) => Date.now() - at < CRASH_MEMORY_MS), Date.now()];
    // Loading from inside this event can bring main down too.
    if (crashes.length <= MAX_CRASHES)
      setTimeout(() => loadPage(window, 'recovered').catch((error) => workstation.logFault(error)));
    else {
      dialog.showErrorBox(
        'Cardwright must close',
        'Its window keeps stopping. Nothing stored has been lost. The log is in the data folder.',
      );
      app.quit();
    }
  });
}
