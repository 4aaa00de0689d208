import type { MessagePort } from 'node:worker_threads';
import { createBirpc, type BirpcReturn } from 'birpc';
import type { Answer } from '../../../shared/ipc/contract';
import type { Program } from '../host';
import type { HelperCalls, HelperNews } from './remote-helper';

/** What the workstation's thread is started with. */
export interface Start extends Pick<
  Program,
  'folders' | 'version' | 'electronVersion' | 'startInPractice' | 'fallbackRuntime'
> {
  port: MessagePort;
}

/** What only Electron's own thread can do. */
export type ShellCalls = Pick<
  Program,
  | 'emit'
  | 'applyTheme'
  | 'askWhereToSave'
  | 'askWhatToOpen'
  | 'listPrinters'
  | 'print'
  | 'printToPdf'
  | 'restart'
> &
  HelperCalls;

export interface WorkstationCalls extends HelperNews {
  /** Fails with the reason why it cannot open. */
  opened(): Promise<void>;
  request(channel: unknown, payload: unknown): Promise<Answer<unknown>>;
  isBusy(): Promise<boolean>;
  logNote(event: string): Promise<void>;
  logFault(error: unknown): Promise<void>;
  close(): Promise<void>;
}

/** Offers `local` to the other thread, and gives its calls. None times out: a dialog may stay open all day. */
export function connect<Remote extends object, Local extends object>(
  port: MessagePort,
  local: Local,
): BirpcReturn<Remote, Local> {
  return createBirpc<Remote, Local>(local, {
    post: (message) => port.postMessage(message),
    on: (listener) => port.on('message', listener),
    timeout: -1,
  });
}
