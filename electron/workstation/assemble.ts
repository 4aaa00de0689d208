import type { Handlers } from '../../shared/ipc/contract';
import type { OwnChannel } from '../../shared/ipc/office/places';
import { accountHandlers } from './accounts/handlers';
import type { Session } from './accounts/session';
import { appHandlers } from './app/handlers';
import { LongWork } from './app/long-work';
import { auditHandlers } from './audit/handlers';
import { batchHandlers } from './batches/handlers';
import { cardHandlers } from './cards/handlers';
import { checkingHandlers } from './checking/handlers';
import { classicHandlers } from './classic/handlers';
import { errandOf } from './commands/errand';
import { commandHandlers } from './commands/handlers';
import { dataHandlers } from './data/handlers';
import type { Host } from './host';
import { importHandlers } from './imports/handlers';
import { inspectHandlers } from './inspect/handlers';
import { issuingHandlers } from './issuing/handlers';
import { keyHandlers } from './keys/handlers';
import { officeHandlers } from './office/handlers';
import type { Parts } from './parts';
import { peopleHandlers } from './people/handlers';
import { printingHandlers } from './printing/handlers';
import { ChosenReader } from './readers/chosen-reader';
import { readerHandlers } from './readers/handlers';
import type { Readers } from './readers/readers';
import { schemeHandlers } from './schemes/handlers';
import { settingsHandlers } from './settings/handlers';
import { setupHandlers } from './setup/handlers';
import type { Log } from './support/log';
import { systemHandlers } from './systems/handlers';

/** The use cases, which are the same on a desk of its own and at head office. */
export function sharedHandlers(parts: Parts): Omit<Handlers, OwnChannel> {
  const errand = errandOf(parts);
  return {
    ...accountHandlers(parts),
    ...appHandlers(parts),
    ...auditHandlers(parts),
    ...batchHandlers(parts),
    ...cardHandlers(parts),
    ...checkingHandlers(parts),
    ...classicHandlers(parts),
    ...commandHandlers(errand),
    ...dataHandlers(parts),
    ...importHandlers(parts),
    ...inspectHandlers(parts),
    ...issuingHandlers(parts),
    ...keyHandlers(parts),
    ...officeHandlers(errand),
    ...peopleHandlers(parts),
    ...printingHandlers(parts),
    ...readerHandlers(parts),
    ...schemeHandlers(parts),
    ...settingsHandlers(parts),
    ...setupHandlers(parts),
    ...systemHandlers(parts),
  };
}

/** Joins a session to its readers, and both to the window. `announce` is for the caller, who knows what else to say. */
export function assemble(
  host: Host,
  session: Session,
  readers: Readers,
  log: Log,
  announce: () => Promise<void>,
): Parts {
  const chosenReader = new ChosenReader(session, readers);
  const longWork = new LongWork((working) => {
    // Progress puts off the idle lock, which would close the register under it.
    if (working) session.noteActivity();
    host.emit('working', working);
  });
  session.isBusy = () => chosenReader.busy;
  session.on('change', () => void announce().catch((error) => log.fault(error)));
  // A register that is closing, or away, has said so already.
  chosenReader.on(
    'change',
    () =>
      void chosenReader.view().then(
        (view) => host.emit('station', view),
        () => undefined,
      ),
  );
  return { host, session, chosenReader, longWork, announce };
}
