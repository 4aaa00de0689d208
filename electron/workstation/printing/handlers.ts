import type { HandlersOf } from '../../../shared/ipc/channel';
import type { PRINTING_CHANNELS } from '../../../shared/ipc/printing/channels';
import { writeWhole } from '../../storage/text-file';
import { exporting } from '../audit/exporting';
import type { Context } from '../parts';

export function printingHandlers(context: Context): HandlersOf<typeof PRINTING_CHANNELS> {
  const { host } = context;
  return {
    'print.paper': (paper) => host.print(paper),
    'print.pdf': (name) =>
      exporting(context, `${name}.pdf`, { detail: 'PDF' }, async (path) =>
        writeWhole(path, await host.printToPdf()),
      ),
  };
}
