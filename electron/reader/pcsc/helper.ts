import { fork } from 'node:child_process';
import { MAX_READERS } from '../../../shared/ipc/batches/types';
import type { ToChild } from './messages';

/** A child process, of whichever kind. It emits 'message', 'error' and 'exit'. */
export interface Helper extends NodeJS.EventEmitter {
  send(message: ToChild): unknown;
  stop(): void;
}
export type StartHelper = (script: string) => Helper;

/** Each reader in a batch needs a thread of Node's pool for its card, and the watcher one more. */
export function helperEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, UV_THREADPOOL_SIZE: String(MAX_READERS + 1) };
}

/** `node` is the Node that built the addon. */
export function helperOnNode(node: string): StartHelper {
  return (script) => {
    const child = fork(script, {
      execPath: node,
      execArgv: [],
      env: helperEnvironment(),
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    return Object.assign(child, { stop: () => void child.kill('SIGKILL') });
  };
}
