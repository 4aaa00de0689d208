import { Failure } from '../../../shared/errors';
import { reportOnAny } from '../../../shared/inspect/any-card';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { INSPECT_CHANNELS } from '../../../shared/ipc/inspect/channels';
import { writeWhole } from '../../storage/text-file';
import { today } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import { saveAs } from '../host';
import type { Context } from '../parts';
import { schemesOf } from '../schemes/published';
import { inspectCard, inspectWithPin, openCardBytes, saveImage } from './inspect';
import { saveTrace } from './tracing';

export function inspectHandlers(context: Context): HandlersOf<typeof INSPECT_CHANNELS> {
  const { host, session, station } = context;
  return {
    'inspect.card': () => station.operate('Inspecting a card', inspectCard),
    'inspect.withPin': (pin) =>
      station.operate('Inspecting a card', (link) => inspectWithPin(link, session.desk.keyring, pin)),
    'inspect.file': ({ name, bytes }) => openCardBytes(bytes, name),
    'inspect.registered': async (uid) => (await session.desk.register.cards.byUid(uid))?.image,
    'inspect.saveImage': (image) =>
      exporting(context, `card-${image.uid || 'preview'}.json`, { detail: 'card image' }, (path) =>
        saveImage(path, image),
      ),
    'inspect.saveReport': async ({ image, masked }) => {
      const schemes = session.openDesk ? await schemesOf(session.openDesk) : [];
      const report = reportOnAny(image, { today: today(host), schemes, masked });
      return exporting(context, `report-${image.uid || 'preview'}.json`, { detail: 'card report' }, (path) =>
        writeWhole(path, JSON.stringify(report, null, 2)),
      );
    },

    'trace.last': () => station.lastTrace,
    'trace.save': () => {
      const trace = station.lastTrace;
      if (!trace) throw new Failure('bad-input', 'No card has been read or written yet.');
      return saveAs(host, 'cardwright-trace.txt', (path) => saveTrace(path, trace));
    },
  };
}
