import { X } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { IconButton } from '../components/Button';
import { Notice } from '../components/status';
import { useShell } from './store';

const GOOD_NEWS_MS = 6000;

const dismiss = (): void => useShell.setState({ toast: undefined });

/** Good news goes by itself. A failure stays until it is dismissed, or its screen is left. */
export function Toasts(): ReactNode {
  const toast = useShell((state) => state.toast);
  useEffect(() => {
    const timer = toast?.tone === 'good' ? setTimeout(dismiss, GOOD_NEWS_MS) : undefined;
    return () => clearTimeout(timer);
  }, [toast]);
  if (!toast) return null;
  return (
    <aside className="toast" aria-label="Message">
      <Notice tone={toast.tone}>
        <p>{toast.message}</p>
      </Notice>
      <IconButton icon={X} label="Dismiss" onClick={dismiss} />
    </aside>
  );
}
