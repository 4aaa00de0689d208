import { ArrowLeft, ArrowRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import inWords from '../../assets/lessons/commands.json';
import type { Moment } from '../../shared/ipc/learn/types';
import { Button } from '../components/Button';
import { Explained } from '../components/Explained';
import { Panel } from '../components/layout';
import { CardPicture } from './CardPicture';

export function StepThrough({ moments }: { moments: Moment[] }): ReactNode {
  const [at, setAt] = useState(0);
  const { command, parameters, sent, aid, image } = moments[at]!;
  const file = /^file (..)/.exec(parameters)?.[1];
  return (
    <div className="step-through">
      <Panel title={`Command ${at + 1} of ${moments.length}`}>
        <input
          type="range"
          aria-label="Command"
          min={1}
          max={moments.length}
          value={at + 1}
          onChange={(event) => setAt(Number(event.target.value) - 1)}
        />
        <div className="row">
          <Button icon={ArrowLeft} disabled={!at} onClick={() => setAt(at - 1)}>
            Back
          </Button>
          <Button
            kind="primary"
            icon={ArrowRight}
            disabled={at === moments.length - 1}
            onClick={() => setAt(at + 1)}
          >
            Forward
          </Button>
        </div>
        <div className="stack tight" aria-live="polite">
          <p>
            <strong>{command}</strong>
            {parameters && `: ${parameters}`}
          </p>
          <p>
            <Explained>{(inWords as Record<string, string>)[command] ?? ''}</Explained>
          </p>
          <p className="mono small muted">{sent}</p>
        </div>
      </Panel>
      <CardPicture
        image={image}
        whole={moments.at(-1)!.image}
        chosen={aid ? [aid, file].filter(Boolean).join('/') : 'card'}
      />
    </div>
  );
}
