import { Failure } from '../../../shared/errors';
import { reportOnAny } from '../../../shared/inspect/any-card';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { INSPECT_CHANNELS } from '../../../shared/ipc/inspect/channels';
import type { InspectedCard } from '../../../shared/ipc/inspect/types';
import { writeWhole } from '../../storage/text-file';
import { today } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import type { Parts } from '../parts';
import { schemesOf } from '../schemes/published';
import { inspectAtDesk, openCardBytes, saveImage } from './inspect';
import { saveTrace } from './tracing';

export function inspectHandlers(parts: Parts): HandlersOf<typeof INSPECT_CHANNELS> {
  const { host, session, chosenReader } = parts;
  const read = (): Promise<InspectedCard> =>
    chosenReader.operate('Inspecting a card', (link) => inspectAtDesk(session.issuerIfOpen, link));
  return {
    'inspect.card': read,
    'inspect.unasked': () => {
      const { lastTrace } = chosenReader;
      const reading = read();
      chosenReader.lastTrace = lastTrace ?? chosenReader.lastTrace;
      return reading;
    },
    'inspect.withPin': (pin) =>
      chosenReader.operate('Inspecting a card', (link) => inspectAtDesk(session.issuer, link, pin)),
    'inspect.file': ({ name, bytes }) => openCardBytes(bytes, name),
    'inspect.registered': async (uid) => (await session.issuer.register.cards.byUid(uid))?.image,
    'inspect.saveImage': (image) =>
      exporting(parts, `card-${image.uid || 'preview'}.json`, { detail: 'card image' }, (path) =>
        saveImage(path, image),
      ),
    'inspect.saveReport': async ({ image, masked, verification }) => {
      const schemes = session.issuerIfOpen ? await schemesOf(session.issuerIfOpen) : [];
      const report = reportOnAny(image, { today: today(host), schemes, masked, verification });
      return exporting(parts, `report-${image.uid || 'preview'}.json`, { detail: 'card report' }, (path) =>
        writeWhole(path, JSON.stringify(report, null, 2)),
      );
    },

    'trace.last': () => chosenReader.lastTrace,
    'trace.save': () => {
      const trace = chosenReader.lastTrace;
      if (!trace) throw new Failure('bad-input', 'No card has been read or written yet.');
      return host.saveFile('cardwright-trace.txt', (path) => saveTrace(path, trace));
    },
  };
}
