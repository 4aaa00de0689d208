import { app, utilityProcess } from 'electron';
import { helperOnNode, type StartHelper } from '../workstation/thread/remote-helper';

/** An installer has the addon rebuilt for Electron, and no Node to lend it. A checkout has it built for Node. */
export function readerHelper(): StartHelper {
  if (!app.isPackaged) return helperOnNode(process.env.CARDWRIGHT_NODE ?? 'node');
  return (script) => {
    const child = utilityProcess.fork(script, [], {
      serviceName: 'Cardwright reader helper',
      stdio: 'ignore',
    });
    return Object.assign(child, {
      send: (message: object) => child.postMessage(message),
      stop() {
        try {
          // A deadlocked addon does not heed a polite request.
          if (child.pid) process.kill(child.pid, 'SIGKILL');
          else child.once('spawn', () => child.kill());
        } catch {
          // It has gone already.
        }
      },
    });
  };
}
