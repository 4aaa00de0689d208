import { Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { PRINT_RUN, type RunView } from '../../shared/ipc/batches/types';
import { announceSaved, ask } from '../app/store';
import { Button } from '../components/Button';
import { SelectField } from '../components/fields';
import { Panel } from '../components/layout';
import { MenuButton } from '../components/MenuButton';
import { CardFace } from '../printing/CardFace';
import { Letter } from '../printing/Letter';
import { printOut, saveAsPdf } from '../printing/print';

export function Output({ batch: { id, done } }: { batch: RunView }): ReactNode {
  const [from, setFrom] = useState('0');
  const runs = Array.from(
    { length: Math.ceil(done / PRINT_RUN) },
    (_, n) =>
      [String(n * PRINT_RUN), `${n * PRINT_RUN + 1} to ${Math.min(done, (n + 1) * PRINT_RUN)}`] as const,
  );
  const print = (what: 'faces' | 'letters', toFile: boolean) => async (): Promise<unknown> => {
    const cards = await ask('batch.printables', { id, what, from: Number(from) });
    const pages = cards?.map(({ card, photo, pin }) => (
      <div key={card.id} className="printed-page">
        {what === 'faces' ? (
          <CardFace scheme={card.scheme} holder={card.holder} photo={photo} />
        ) : (
          <Letter card={card} pin={pin} />
        )}
      </div>
    ));
    const paper = what === 'faces' ? 'card' : 'a4';
    return (
      pages && (toFile ? saveAsPdf(`${what}-from-${Number(from) + 1}`, pages, paper) : printOut(pages, paper))
    );
  };
  return (
    <Panel title="Report and printing">
      <p className="small muted">
        All in the order that the cards were made. PINs appear on the letters and nowhere else.
      </p>
      {runs.length > 1 && <SelectField label="Cards" inline value={from} options={runs} onChange={setFrom} />}
      <div className="row">
        <Button small icon={Download} onClick={() => announceSaved(ask('batch.report', id))}>
          Report
        </Button>
        {done > 0 && (
          <MenuButton
            label="Print"
            items={[
              ['Print the card faces', print('faces', false)],
              ['Print the letters', print('letters', false)],
              ['Card faces as PDF', print('faces', true)],
              ['Letters as PDF', print('letters', true)],
            ]}
          />
        )}
      </div>
    </Panel>
  );
}
