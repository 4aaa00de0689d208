import type { ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { announceSaved, ask } from '../shell/store';

/** Documents are laid out by React like any screen, so text from a card stays text in them too. */
export async function saveAsPdf(name: string, document: ReactNode): Promise<void> {
  const root = createRoot(window.document.getElementById('print')!);
  flushSync(() => root.render(document));
  await announceSaved(ask('print.pdf', name));
  root.unmount();
}
