import { Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { fullName, type Cardholder } from '../../shared/holder/cardholder';
import { PRINT_RUN, type RunView } from '../../shared/ipc/batches/types';
import { canBePosted } from '../../shared/paper/wording';
import { counted } from '../../shared/words';
import { announceSaved, ask, toast } from '../app/store';
import { Button } from '../components/Button';
import { SelectField } from '../components/fields';
import { Panel } from '../components/layout';
import { MenuButton } from '../components/MenuButton';
import { Notice } from '../components/status';
import { canBeDrawn } from '../printing/glyphs';
import { pagesOf, paperOf, type Sheets } from '../printing/papers';
import { printOut, saveAsPdf } from '../printing/print';

export function Output({ batch: { id, done } }: { batch: RunView }): ReactNode {
  const [from, setFrom] = useState('0');
  const [warnings, setWarnings] = useState<string[]>([]);
  const runs = Array.from(
    { length: Math.ceil(done / PRINT_RUN) },
    (_, n) =>
      [String(n * PRINT_RUN), `${n * PRINT_RUN + 1} to ${Math.min(done, (n + 1) * PRINT_RUN)}`] as const,
  );
  const print = (what: Sheets, toFile: boolean) => async (): Promise<unknown> => {
    const cards = await ask('batch.printables', { id, what, from: Number(from) });
    if (!cards) return undefined;
    const why = `cancelled or suspended${what === 'pins' ? ', or has no PIN, or has had its PIN reset' : ''}`;
    if (!cards.length) return toast('bad', `Each of these cards is ${why}.`);
    const leftOut = Math.min(PRINT_RUN, done - Number(from)) - cards.length;
    const count = (test: (details: Cardholder) => boolean): number =>
      cards.filter(({ details }) => test(details)).length;
    const [unposted, respelt] = [
      count((details) => what !== 'faces' && !canBePosted(details)),
      count((details) => !canBeDrawn(fullName(details))),
    ];
    setWarnings([
      ...(leftOut > 0 ? [`${counted(leftOut, 'card')} left out. Each is ${why}.`] : []),
      ...(unposted ? [`${counted(unposted, 'letter')} cannot be posted: the record has no street.`] : []),
      ...(respelt
        ? [`This computer has no font for ${counted(respelt, 'name')}, so the chip’s spelling is printed.`]
        : []),
    ]);
    const [pages, paper] = [pagesOf(what, cards), paperOf(what)];
    return toFile ? saveAsPdf(`${what}-from-${Number(from) + 1}`, pages, paper) : printOut(pages, paper);
  };
  return (
    <Panel title="Report and printing">
      <p className="small muted">
        All in the order that the cards were made. Post the PIN letters apart from the cards.
      </p>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warn" title={warning} />
      ))}
      {runs.length > 1 && <SelectField label="Cards" inline value={from} options={runs} onChange={setFrom} />}
      <div className="row">
        <Button small icon={Download} onClick={() => announceSaved(ask('batch.report', id))}>
          Report
        </Button>
        {done > 0 && (
          <MenuButton
            label="Print"
            items={[
              ['Print the cards', print('faces', false)],
              ['Print the letters', print('letters', false)],
              ['Print the PIN letters', print('pins', false)],
              ['Cards as PDF', print('faces', true)],
              ['Letters as PDF', print('letters', true)],
              ['PIN letters as PDF', print('pins', true)],
            ]}
          />
        )}
      </div>
    </Panel>
  );
}
