import { CircleCheck, CircleX, LoaderCircle, Nfc, Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Lane } from '../../shared/ipc/batches/types';
import { PRACTICE_READER } from '../../shared/ipc/readers/types';
import { ask, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Choice } from '../components/fields';
import { Panel } from '../components/layout';

const LOOKS = {
  waiting: ['plain', Nfc, 'Ready'],
  writing: ['info', LoaderCircle, 'Writing: leave it there'],
  done: ['good', CircleCheck, 'Done: remove it'],
  spare: ['plain', Nfc, 'Not needed: remove it'],
  failed: ['bad', CircleX, 'Failed'],
} as const;

export function LaneTile({ lane: { reader, state, message, fraction } }: { lane: Lane }): ReactNode {
  const [tone, Icon, title] = LOOKS[state];
  return (
    <div className={`lane tone-${tone}`} role="status" aria-label={reader}>
      <Icon aria-hidden />
      <div className="stack tight">
        <span className="small">{reader}</span>
        <strong>{title}</strong>
        <p>{message}</p>
        {state === 'writing' && (
          <progress className="progress" aria-label="Written so far" value={fraction} />
        )}
        {state === 'failed' && (
          <div>
            <Button small onClick={() => ask('batch.retry')}>
              Try it again
            </Button>
          </div>
        )}
      </div>
    </div>
  );
}

export function StartRun({
  id,
  resuming,
  onStarted,
}: {
  id: string;
  resuming: boolean;
  onStarted(): void;
}): ReactNode {
  const { app, station } = useShell();
  const offered = [
    ...(app.practice ? [PRACTICE_READER] : []),
    ...station.readers.filter(({ unsuitable }) => !unsuitable).map(({ name }) => name),
  ];
  const [ticked, setTicked] = useState(station.reader ? [station.reader] : []);
  const [testCard, setTestCard] = useState(false);
  const readers = offered.filter((name) => ticked.includes(name));
  const needsConfirming = app.practice && readers.some((name) => name !== PRACTICE_READER);
  return (
    <Panel title="Readers">
      <p className="muted">
        {offered.length
          ? 'Once you start, every blank placed on a ticked reader is written at once.'
          : 'No reader was found. Plug one in.'}
      </p>
      {offered.map((name) => (
        <Choice
          key={name}
          label={name}
          checked={readers.includes(name)}
          onChange={(on) => setTicked(on ? [...readers, name] : readers.filter((other) => other !== name))}
        />
      ))}
      {needsConfirming && (
        <Choice
          label="These are test cards"
          hint="Practice keys are public."
          checked={testCard}
          onChange={setTestCard}
        />
      )}
      <div className="row">
        <Button
          kind="primary"
          icon={Play}
          disabled={!readers.length || (needsConfirming && !testCard)}
          onClick={() => ask('batch.start', { id, readers, testCard }).then(onStarted)}
        >
          {resuming ? 'Resume' : 'Start'}
        </Button>
      </div>
    </Panel>
  );
}
