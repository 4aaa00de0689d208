import type { HandlersOf } from '../../../shared/ipc/channel';
import type { PRINTING_CHANNELS } from '../../../shared/ipc/printing/channels';
import { writeWhole } from '../../storage/text-file';
import { exporting } from '../audit/exporting';
import type { Parts } from '../parts';

export function printingHandlers(parts: Parts): HandlersOf<typeof PRINTING_CHANNELS> {
  const { host } = parts;
  return {
    'print.paper': (paper) => host.print(paper),
    'print.pdf': (name) =>
      exporting(parts, `${name}.pdf`, { detail: 'PDF' }, async (path) =>
        writeWhole(path, await host.printToPdf()),
      ),
  };
}
