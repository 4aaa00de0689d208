import { fork } from 'node:child_process';
import type { ToChild } from './messages';

/** A child process, of whichever kind. It emits 'message', 'error' and 'exit'. */
export interface Helper extends NodeJS.EventEmitter {
  send(message: ToChild): unknown;
  stop(): void;
}
export type StartHelper = (script: string) => Helper;

/** `node` is the Node that built the addon. */
export function helperOnNode(node: string): StartHelper {
  return (script) => {
    const child = fork(script, {
      execPath: node,
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    return Object.assign(child, { stop: () => void child.kill('SIGKILL') });
  };
}
