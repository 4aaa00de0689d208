import type { ReactNode } from 'react';
import { ask, goTo, useShell } from '../app/store';
import { Button } from '../components/Button';
import { useBatch } from './store';

/** Away from the run's own page, a blank placed on the reader for someone else would be taken by the batch. */
export function RunningBanner(): ReactNode {
  const card = useShell((state) => state.station.card);
  const screen = useShell((state) => state.screen);
  const open = useBatch((state) => state.open);
  if (card.kind !== 'batch' || (screen === 'batch' && open === card.id)) return null;
  const show = (): void => {
    useBatch.setState({ open: card.id });
    goTo('batch');
  };
  return (
    <p className="banner banner-warn row">
      <span>
        <strong>A batch has the reader.</strong> A blank placed on the reader now is written for its next
        person.
      </span>
      <Button kind="link" onClick={() => ask('batch.pause')}>
        Pause the batch
      </Button>
      <Button kind="link" onClick={show}>
        Go to the batch
      </Button>
    </p>
  );
}
