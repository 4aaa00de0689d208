import { app, dialog, type BrowserWindow } from 'electron';
import type { WorkstationCalls } from '../workstation/thread/calls';
import { loadPage } from './window';

const MAX_CRASHES = 3;
const CRASH_MEMORY_MS = 60_000;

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
