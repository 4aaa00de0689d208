import { join } from 'node:path';
import { MessageChannel, Worker } from 'node:worker_threads';
import { app, nativeTheme, type BrowserWindow } from 'electron';
import { version } from '../../package.json';
import type { DataFolders } from '../workstation/data/data-folders';
import { connect, type ShellCalls, type Start, type WorkstationCalls } from '../workstation/thread/calls';
import { lendHelpers } from '../workstation/thread/remote-helper';
import { askWhatToOpen, askWhereToSave } from './files';
import { sendEvent } from './gateway';
import { listPrinters, print, printToPdf } from './printing';
import { readerHelper } from './reader-helper';
import { isFallbackRuntime } from './runtime-check';

/** Starts the thread at once. What it asks of the shell waits until it is given the window. */
export function startWorkstation(
  dist: string,
  folders: DataFolders,
  onLost: (error: Error) => void,
): (window: BrowserWindow) => WorkstationCalls {
  const { port1, port2 } = new MessageChannel();
  const workerData: Start = {
    folders,
    version,
    electronVersion: process.versions.electron,
    startInPractice: app.commandLine.hasSwitch('practice'),
    fallbackRuntime: isFallbackRuntime,
    port: port2,
  };
  new Worker(join(dist, 'workstation.cjs'), { workerData, transferList: [port2] }).on('error', onLost);

  return (window) => {
    const workstation: WorkstationCalls = connect<WorkstationCalls, ShellCalls>(port1, {
      emit: (event, payload) => sendEvent(window, event, payload),
      applyTheme: (theme) => void (nativeTheme.themeSource = theme),
      askWhereToSave: (name) => askWhereToSave(window, name),
      askWhatToOpen: (kind) => askWhatToOpen(window, kind),
      listPrinters: () => listPrinters(window),
      print: (job) => print(window, job),
      restart: () => (app.relaunch(), app.quit()),
      printToPdf: () => printToPdf(window),
      ...lendHelpers(readerHelper(), (...news) => workstation.helperSaid(...news)),
    });
    return workstation;
  };
}
