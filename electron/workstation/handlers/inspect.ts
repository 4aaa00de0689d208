import { Failure } from '../../../shared/errors';
import { reportOn } from '../../../shared/inspect/report';
import type { HandlersOf } from '../../../shared/ipc/contract';
import { BUILT_IN_SCHEMES } from '../../../shared/scheme/built-in';
import { writeWhole } from '../../storage/text-file';
import { today, type Desk } from '../desk';
import { saveAs, type Host } from '../host';
import { inspectCard, inspectWithPin, openCardBytes, saveImage } from '../inspect';
import type { Station } from '../station';
import { saveTrace } from '../tracing';

export function inspectHandlers(
  host: Host,
  desk: Desk,
  station: Station,
): HandlersOf<'inspect' | 'trace' | 'print'> {
  return {
    'inspect.card': ({ pin }) =>
      station.operate('Inspecting a card', (link) =>
        pin === undefined ? inspectCard(link) : inspectWithPin(link, desk.keyring, pin),
      ),
    'inspect.file': ({ name, bytes }) => openCardBytes(bytes, name),
    'inspect.registered': async (uid) => (await desk.register.cardByUid(uid))?.image,
    'inspect.saveImage': (image) => saveAs(host, `card-${image.uid}.json`, (path) => saveImage(path, image)),
    'inspect.saveReport': ({ image, masked }) =>
      saveAs(host, `report-${image.uid}.json`, (path) =>
        writeWhole(
          path,
          JSON.stringify(reportOn(image, { today: today(desk), schemes: BUILT_IN_SCHEMES, masked }), null, 2),
        ),
      ),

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
