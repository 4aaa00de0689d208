// The workstation has a thread of its own in main: it opens while the window does, and long work never freezes the window.
import { workerData } from 'node:worker_threads';
import { openDesk } from './office/branch/open-desk';
import { startPcsc } from './workstation/readers/card-source';
import { connect, type ShellCalls, type Start, type WorkstationCalls } from './workstation/thread/calls';
import { BorrowedHelpers } from './workstation/thread/remote-helper';

/** One more process starting would slow the window's first paint, and nobody places a card before that. */
const WINDOW_FIRST_MS = 400;

const { port, ...start } = workerData as Start;
const helpers = new BorrowedHelpers();

const shell = connect<ShellCalls, WorkstationCalls>(port, {
  opened: async () => void (await opening),
  request: async (channel, payload) => (await opening).request(channel, payload),
  isBusy: async () => (await opening).isBusy(),
  logNote: async (event) => (await opening).log.note(event),
  logFault: async (error) => (await opening).log.fault(error),
  close: async () => (await opening).close(),
  helperSaid: helpers.helperSaid,
});

const opening = openDesk({
  ...start,
  now: () => new Date(),
  pcsc: startPcsc(__dirname, {
    start: (script) => helpers.start(shell, script),
    startAfterMs: WINDOW_FIRST_MS,
  }),
  emit: (event, payload) => void shell.emit(event, payload),
  applyTheme: (theme) => void shell.applyTheme(theme),
  askWhereToSave: shell.askWhereToSave,
  askWhatToOpen: shell.askWhatToOpen,
  printToPdf: shell.printToPdf,
  listPrinters: shell.listPrinters,
  print: shell.print,
  restart: () => void shell.restart(),
});

opening.then(
  // A stray error must not end the thread under a card in mid-write.
  ({ log }) => process.on('uncaughtException', (error) => log.fault(error)),
  // The shell hears of it from `opened`.
  () => undefined,
);
