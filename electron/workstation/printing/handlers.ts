import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { PRINTING_CHANNELS } from '../../../shared/ipc/printing/channels';
import type { Printer } from '../../../shared/ipc/printing/types';
import { announcing } from '../app/app-view';
import { exporting } from '../audit/exporting';
import type { Parts } from '../parts';

const PRINTER_FOR = { card: 'cardPrinter', a4: 'letterPrinter' } as const;

export function printingHandlers(parts: Parts): HandlersOf<typeof PRINTING_CHANNELS> {
  const { host, session } = parts;
  const printers = (): Promise<Printer[]> =>
    host.listPrinters().catch(() => {
      throw new Failure(
        'bad-input',
        'This computer’s printers could not be listed. Its print service may have stopped.',
      );
    });
  return {
    'print.printers': printers,
    'print.choosePrinter': announcing(parts, ({ paper, printer }) =>
      session.choose({ [PRINTER_FOR[paper]]: printer || undefined }),
    ),
    'print.turnCards': announcing(parts, (turnCards) => session.choose({ turnCards })),
    'print.paper': async (paper) => {
      const { [PRINTER_FOR[paper]]: chosen, turnCards } = session.choices;
      const printer = chosen ? (await printers()).find(({ name }) => name === chosen) : undefined;
      // Never the default printer instead: a letter with a PIN could come out anywhere.
      if (chosen && !printer)
        throw new Failure(
          'bad-input',
          `The printer “${chosen}” is not on this computer now. Choose another in Settings.`,
        );
      const issuer = session.issuerIfOpen;
      const what = paper === 'card' ? 'card face' : 'page';
      // Logged first, so that nothing can leave unlogged.
      await issuer?.register.audit.record(issuer.actor(), {
        action: 'exported',
        detail: `${what} for printing`,
      });
      const outcome = await host.print({ paper, printer: chosen, turned: turnCards });
      if (outcome !== 'sent')
        await issuer?.register.audit.record(issuer.actor(), { action: 'not-printed', detail: what });
      if (typeof outcome === 'string') return { isSent: outcome === 'sent', printer: printer?.displayName };
      throw new Failure(
        'bad-input',
        `${printer?.displayName ?? 'The printer'} did not take it${/^(failed)?$/i.test(outcome.failed) ? '' : ` (${outcome.failed})`}. See that it is on, and look in its queue before you try again.`,
      );
    },
    'print.pdf': (name) => exporting(parts, `${name}.pdf`, { detail: 'PDF' }, (path) => host.savePdf(path)),
  };
}
