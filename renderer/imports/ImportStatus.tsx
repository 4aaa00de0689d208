import { useEffect, useState, type ReactNode } from 'react';
import type { ImportProgress } from '../../shared/ipc/imports/types';
import { ask } from '../app/store';
import { listen } from '../bridge';
import { Button } from '../components/Button';
import { Panel } from '../components/layout';

const STAGES: Record<ImportProgress['stage'], string> = {
  reading: 'Reading the file',
  checking: 'Checking the rows',
  matching: 'Looking for duplicates',
  storing: 'Storing the batch',
};

/** Shows nothing for a file that is done in a moment. */
export function ImportStatus(): ReactNode {
  const [progress, setProgress] = useState<ImportProgress>();
  useEffect(() => listen('importing', setProgress), []);
  if (!progress) return null;
  const stop = progress.stoppable && (
    <Button small onClick={() => ask('import.stop')}>
      Stop
    </Button>
  );
  return (
    <Panel title={STAGES[progress.stage]} actions={stop}>
      <progress className="progress" aria-label={STAGES[progress.stage]} value={progress.fraction} />
    </Panel>
  );
}
