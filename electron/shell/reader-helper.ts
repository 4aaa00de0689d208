import { app, utilityProcess } from 'electron';
import { helperEnvironment, helperOnNode, type StartHelper } from '../workstation/thread/remote-helper';

/** In a checkout, pcsclite is built for Node and will not load in Electron. An installer uses koffi, which loads in either. */
export function readerHelper(): StartHelper {
  if (!app.isPackaged) return helperOnNode(process.env.CARDWRIGHT_NODE ?? 'node');
  return (script) => {
    const child = utilityProcess.fork(script, [], {
      serviceName: 'Cardwright reader helper',
      stdio: 'ignore',
      env: helperEnvironment(),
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
