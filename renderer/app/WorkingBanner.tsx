import { useEffect, useState, type ReactNode } from 'react';
import type { Working } from '../../shared/ipc/app/types';
import { listen } from '../bridge';
import { Button } from '../components/Button';
import { ask } from './store';

/** Shows nothing for work that is done in a moment. A dialog needs one of its own, as it covers the window's. */
export function WorkingBanner(): ReactNode {
  const [working, setWorking] = useState<Working>();
  useEffect(() => listen('working', setWorking), []);
  if (!working) return null;
  return (
    <div className="banner row">
      <span>{working.what}…</span>
      <progress className="progress" aria-label={working.what} value={working.fraction} />
      <Button small onClick={() => ask('app.stopWork')}>
        Stop
      </Button>
    </div>
  );
}
