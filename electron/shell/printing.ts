import type { BrowserWindow } from 'electron';

/** CR80, in microns. */
const CARD = { width: 85_600, height: 53_980 };

/** Prints what the page shows to a printer: its print style hides the window and shows the document. */
export function printToPdf(window: BrowserWindow): Promise<Uint8Array> {
  return window.webContents.printToPDF({ pageSize: 'A4', printBackground: true, preferCSSPageSize: true });
}

/** Through the system's dialog, at true size. Gives the reason, if it could not be printed. */
export function print(window: BrowserWindow, paper: 'a4' | 'card'): Promise<string | undefined> {
  const page =
    paper === 'card'
      ? { pageSize: CARD, margins: { marginType: 'none' as const } }
      : { pageSize: 'A4' as const };
  return new Promise((resolve) =>
    window.webContents.print({ ...page, printBackground: true, scaleFactor: 100 }, (printed, reason) =>
      resolve(printed || /cancel/i.test(reason) ? undefined : reason),
    ),
  );
}
