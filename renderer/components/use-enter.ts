import { useEffect } from 'react';

/** Enter does the page's main act, unless a control has the focus. A key that is held down moves on one page only. */
export function useEnter(act: (() => unknown) | false | undefined): void {
  useEffect(() => {
    if (!act) return undefined;
    const onKey = (event: KeyboardEvent): void => {
      // The practice card that has just been placed keeps the focus, and Enter must not remove it again.
      const control = (event.target as Element).closest(
        'button:not(.tray-card[aria-pressed=true]), a, select, textarea, summary, [role=menu]',
      );
      if (event.key !== 'Enter' || control || document.querySelector('dialog[open]')) return;
      event.preventDefault();
      if (!event.repeat) act();
    };
    window.addEventListener('keydown', onKey);
    return () => window.removeEventListener('keydown', onKey);
  });
}
