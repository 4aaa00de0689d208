import type { ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import type { Paper } from '../../shared/ipc/printing/types';
import { Queue } from '../../shared/queue';
import { announceSaved, ask, toast } from '../app/store';

const PAGES: Record<Paper, string> = {
  a4: 'size: A4; margin: 16mm',
  card: 'size: 85.6mm 53.98mm; margin: 0',
};

const printing = new Queue();

/** Documents are laid out by React like any screen, so text from a card stays text in them too. */
function withDocument(content: ReactNode, paper: Paper, send: () => Promise<unknown>): Promise<unknown> {
  return printing.run(async () => {
    const container = document.getElementById('print')!;
    const [root, page] = [createRoot(container), new CSSStyleSheet()];
    page.replaceSync(`@page { ${PAGES[paper]} }`);
    document.adoptedStyleSheets = [page];
    flushSync(() => root.render(content));
    await Promise.allSettled([...container.querySelectorAll('img')].map((image) => image.decode()));
    await send();
    root.unmount();
  });
}

export function saveAsPdf(name: string, content: ReactNode, paper: Paper = 'a4'): Promise<unknown> {
  return withDocument(content, paper, () => announceSaved(ask('print.pdf', name)));
}

export function printOut(content: ReactNode, paper: Paper): Promise<unknown> {
  return withDocument(content, paper, async () => {
    const printer = await ask('print.paper', paper);
    if (printer) toast('good', `Sent to ${printer}.`);
  });
}
