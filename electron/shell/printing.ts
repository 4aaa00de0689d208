import type { BrowserWindow, WebContentsPrintOptions } from 'electron';
import type { Printer, PrintJob, PrintOutcome } from '../../shared/ipc/printing/types';

/** CR80, in microns. */
const [CARD_LONG, CARD_SHORT] = [85_600, 53_980];
const SILENT_PATIENCE_MS = 120_000;

/** Prints what the page shows to a printer: its print style hides the window and shows the document. */
export function printToPdf(window: BrowserWindow): Promise<Uint8Array> {
  return window.webContents.printToPDF({ pageSize: 'A4', printBackground: true, preferCSSPageSize: true });
}

export async function listPrinters(window: BrowserWindow): Promise<Printer[]> {
  const printers = await window.webContents.getPrintersAsync();
  return printers.map(({ name, displayName }) => ({ name, displayName: displayName || name }));
}

function pageOf({ paper, turned }: PrintJob): WebContentsPrintOptions {
  if (paper === 'a4') return { pageSize: 'A4' };
  return {
    pageSize: turned ? { width: CARD_SHORT, height: CARD_LONG } : { width: CARD_LONG, height: CARD_SHORT },
    landscape: Boolean(turned),
    margins: { marginType: 'none' },
  };
}

/** At true size. The system's dialog drops a custom page size, so a card's reaches the driver only without it. */
export function print(window: BrowserWindow, job: PrintJob): Promise<PrintOutcome> {
  const options = {
    ...pageOf(job),
    ...(job.printer && { silent: true, deviceName: job.printer }),
    printBackground: true,
    scaleFactor: 100,
  };
  return new Promise((resolve) => {
    // Electron does not always report a job that fails, and every later one would wait behind it.
    if (job.printer)
      setTimeout(resolve, SILENT_PATIENCE_MS, { failed: 'the printer did not answer' }).unref();
    window.webContents.print(options, (printed, reason) =>
      resolve(printed ? 'sent' : !job.printer && /cancel/i.test(reason) ? 'cancelled' : { failed: reason }),
    );
  });
}
