import { app, dialog, type BrowserWindow } from 'electron';
import type { Workstation } from '../workstation/workstation';
import { loadPage } from './window';

const MAX_CRASHES = 3;
const CRASH_MEMORY_MS = 60_000;

export function warnOnClosingInMidWrite(window: BrowserWindow, workstation: Workstation): void {
  let state: 'open' | 'asking' | 'agreed' = 'open';
  window.on('close', async (event) => {
    if (state === 'agreed' || !workstation.isBusy()) return;
    event.preventDefault();
    if (state === 'asking') return;
    state = 'asking';
    const { response } = await dialog.showMessageBox(window, {
      type: 'warning',
      message: 'Cardwright is busy with a card.',
      detail:
        'If you close it now, the card may be left half-written. It can be finished later, by laying it on the reader.',
      buttons: ['Keep working', 'Close anyway'],
      defaultId: 0,
      cancelId: 0,
    });
    state = response ? 'agreed' : 'open';
    if (response) window.close();
  });
}

/** Cards are written by main, so one in mid-write is finished while the page comes back. */
export function recoverFromCrashes(window: BrowserWindow, workstation: Workstation): void {
  let crashes: number[] = [];
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'clean-exit') return;
    workstation.log.note(`The window stopped: ${reason}`);
    crashes = [...crashes.filter((at) => Date.now() - at < CRASH_MEMORY_MS), Date.now()];
    // Loading from inside this event can bring main down too.
    if (crashes.length <= MAX_CRASHES)
      setTimeout(() => loadPage(window, 'recovered').catch((error) => workstation.log.fault(error)));
    else {
      dialog.showErrorBox(
        'Cardwright must close',
        'Its window keeps stopping. Nothing stored has been lost. The log is in the data folder.',
      );
      app.quit();
    }
  });
}
