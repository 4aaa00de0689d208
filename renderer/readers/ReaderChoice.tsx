import type { ReactNode } from 'react';
import { PRACTICE_READER } from '../../shared/ipc/readers/types';
import { ask, useShell } from '../app/store';
import { Choice } from '../components/fields';
import { Notice } from '../components/status';

export function ReaderChoice(): ReactNode {
  const { app, station } = useShell();
  const { reader: chosen, readers, serviceProblem } = station;
  const choices = [
    ...(app.practice
      ? [
          {
            name: PRACTICE_READER,
            hint: 'Simulated cards from the tray. No hardware is needed.',
            disabled: false,
          },
        ]
      : []),
    ...readers.map(({ name, hasCard, unsuitable }) => ({
      name,
      hint:
        unsuitable ??
        (hasCard ? 'A card is on it.' : 'No card on it. Place one on it to see which reader this is.'),
      disabled: Boolean(unsuitable) && name !== chosen,
    })),
  ];
  if (chosen && !choices.some(({ name }) => name === chosen)) {
    choices.push({
      name: chosen,
      hint: 'Not available now. It will be used again as soon as it is back.',
      disabled: false,
    });
  }
  return (
    <>
      <div className="stack tight" role="radiogroup" aria-label="Reader">
        {choices.map(({ name, ...rest }) => (
          <Choice
            key={name}
            group="reader"
            label={name}
            checked={name === chosen}
            onChange={() => ask('station.chooseReader', name)}
            {...rest}
          />
        ))}
      </div>
      {!readers.length && (
        <Notice tone={serviceProblem ? 'warn' : 'info'} title="No card reader was found">
          <p>{serviceProblem ?? 'Plug in a PC/SC contactless reader, and it will appear here.'}</p>
        </Notice>
      )}
    </>
  );
}
