import type { ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import type { Paper } from '../../shared/ipc/printing/types';
import { Queue } from '../../shared/queue';
import { announceSaved, ask, toast, useShell } from '../app/store';
import { call } from '../bridge';

const PAGES: Record<Paper, string> = {
  a4: 'size: A4; margin: 16mm',
  card: 'size: 85.6mm 53.98mm; margin: 0',
};

const DOUBLE_CLICK_MS = 500;

const printing = new Queue();

/** Documents are laid out by React like any screen, so text from a card stays text in them too. */
function withDocument(content: ReactNode, paper: Paper, send: () => Promise<boolean>): Promise<boolean> {
  return printing.run(async () => {
    const container = document.getElementById('print')!;
    const [root, page] = [createRoot(container), new CSSStyleSheet()];
    page.replaceSync(`@page { ${PAGES[paper]} }`);
    document.adoptedStyleSheets = [page];
    flushSync(() => root.render(content));
    // The page is not laid out until it is printed, which is too late to fetch a font.
    await document.fonts.load('1em Inter', container.textContent || ' ');
    await Promise.allSettled([...container.querySelectorAll('img')].map((image) => image.decode()));
    return send().finally(() => root.unmount());
  });
}

export function saveAsPdf(name: string, content: ReactNode, paper: Paper = 'a4'): Promise<boolean> {
  return withDocument(content, paper, async () => {
    const saving = ask('print.pdf', name);
    await announceSaved(saving);
    return Boolean(await saving);
  });
}

let isPrinting = false;

/** A second press while the first is on its way would waste a card. */
export async function printOut(content: ReactNode, paper: Paper): Promise<boolean> {
  if (isPrinting) return false;
  isPrinting = true;
  toast('good', 'Sending it to the printer…');
  try {
    return await withDocument(content, paper, async () => {
      const answer = await call('print.paper', paper);
      if (!answer.ok) toast('bad', answer.failure.message);
      else if (answer.value.printer) toast('good', `Sent to ${answer.value.printer}.`);
      else useShell.setState({ toast: undefined });
      return answer.ok && answer.value.isSent;
    });
  } finally {
    setTimeout(() => (isPrinting = false), DOUBLE_CLICK_MS);
  }
}
