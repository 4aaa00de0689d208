import type { BrowserWindow } from 'electron';
import { Failure } from '../../shared/errors';

/** CR80, in microns. */
const CARD = { width: 85_600, height: 53_980 };

/** Prints what the page shows to a printer: its print style hides the window and shows the document. */
export function printToPdf(window: BrowserWindow): Promise<Uint8Array> {
  return window.webContents.printToPDF({ pageSize: 'A4', printBackground: true, preferCSSPageSize: true });
}

/** Through the system's dialog, at true size. */
export function print(window: BrowserWindow, paper: 'a4' | 'card'): Promise<void> {
  const page =
    paper === 'card'
      ? { pageSize: CARD, margins: { marginType: 'none' as const } }
      : { pageSize: 'A4' as const };
  return new Promise((resolve, reject) =>
    window.webContents.print({ ...page, printBackground: true, scaleFactor: 100 }, (printed, reason) =>
      printed || /cancel/i.test(reason)
        ? resolve()
        : reject(
            new Failure(
              'bad-input',
              `It could not be printed (${reason}). Check the printer, or save it as a PDF.`,
            ),
          ),
    ),
  );
}
