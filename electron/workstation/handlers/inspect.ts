import { Failure } from '../../../shared/errors';
import { reportOn } from '../../../shared/inspect/report';
import type { HandlersOf } from '../../../shared/ipc/contract';
import { writeWhole } from '../../storage/text-file';
import type { Context } from '../context';
import { today } from '../desk';
import { saveAs } from '../host';
import { inspectCard, inspectWithPin, openCardBytes, saveImage } from '../inspect';
import { schemesOf } from '../schemes';
import { saveTrace } from '../tracing';

export function inspectHandlers({
  host,
  session,
  station,
}: Context): HandlersOf<'inspect' | 'trace' | 'print'> {
  return {
    'inspect.card': () => station.operate('Inspecting a card', inspectCard),
    'inspect.withPin': (pin) =>
      station.operate('Inspecting a card', (link) => inspectWithPin(link, session.desk.keyring, pin)),
    'inspect.file': ({ name, bytes }) => openCardBytes(bytes, name),
    'inspect.registered': async (uid) => (await session.desk.register.cardByUid(uid))?.image,
    'inspect.saveImage': (image) => saveAs(host, `card-${image.uid}.json`, (path) => saveImage(path, image)),
    'inspect.saveReport': async ({ image, masked }) => {
      const schemes = session.openDesk ? await schemesOf(session.openDesk) : [];
      const report = reportOn(image, { today: today(host), schemes, masked });
      return saveAs(host, `report-${image.uid}.json`, (path) =>
        writeWhole(path, JSON.stringify(report, null, 2)),
      );
    },

    'trace.last': () => station.lastTrace,
    'trace.save': () => {
      const trace = station.lastTrace;
      if (!trace) throw new Failure('bad-input', 'No card has been read or written yet.');
      return saveAs(host, 'cardwright-trace.txt', (path) => saveTrace(path, trace));
    },

    'print.pdf': (name) =>
      saveAs(host, `${name}.pdf`, async (path) => writeWhole(path, await host.printToPdf())),
  };
}
