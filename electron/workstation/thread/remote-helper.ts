// Only Electron's own thread can start a utility process, so the workstation reaches the reader helper through it.
import { EventEmitter } from 'node:events';
import { helperEnvironment, helperOnNode, type Helper, type StartHelper } from '../../reader/pcsc/helper';
import type { ToChild } from '../../reader/pcsc/messages';

export { helperEnvironment, helperOnNode, type StartHelper };

export interface HelperCalls {
  startHelper(id: number, script: string): void;
  tellHelper(id: number, message: ToChild): void;
  stopHelper(id: number): void;
}

export interface HelperNews {
  helperSaid(id: number, event: string, payload: unknown): void;
}

/** The end that has the processes. */
export function lendHelpers(start: StartHelper, helperSaid: HelperNews['helperSaid']): HelperCalls {
  const helpers = new Map<number, Helper>();
  return {
    startHelper(id, script) {
      try {
        const helper = start(script);
        helpers.set(id, helper);
        for (const event of ['message', 'error', 'exit'])
          helper.on(event, (payload) => helperSaid(id, event, payload));
      } catch (error) {
        helperSaid(id, 'error', error);
      }
    },
    tellHelper: (id, message) => void helpers.get(id)?.send(message),
    stopHelper(id) {
      helpers.get(id)?.stop();
      helpers.delete(id);
    },
  };
}

/** The end that uses them. */
export class BorrowedHelpers {
  private readonly running = new Map<number, Helper>();
  private lastId = 0;

  start(lender: HelperCalls, script: string): Helper {
    const id = ++this.lastId;
    const helper = Object.assign(new EventEmitter(), {
      send: (message: ToChild) => lender.tellHelper(id, message),
      stop: () => {
        this.running.delete(id);
        lender.stopHelper(id);
      },
    });
    this.running.set(id, helper);
    lender.startHelper(id, script);
    return helper;
  }

  readonly helperSaid: HelperNews['helperSaid'] = (id, event, payload) =>
    void this.running.get(id)?.emit(event, payload);
}
