import type { ReactNode } from 'react';
import type { Paper, Printer } from '../../shared/ipc/printing/types';
import { specimenHolder } from '../../shared/scheme/specimen';
import { ask, currentScheme, useAnswer, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Choice, SelectField } from '../components/fields';
import { Panel } from '../components/layout';
import { Notice } from '../components/status';
import { CardFace } from './CardFace';
import { printOut } from './print';

interface ChoiceProps {
  label: string;
  paper: Paper;
  printers: Printer[] | undefined;
  chosen?: string;
  hint?: string;
}

function PrinterChoice({ label, paper, printers, chosen = '', hint }: ChoiceProps): ReactNode {
  const isGone = chosen && printers && !printers.some(({ name }) => name === chosen);
  return (
    <SelectField
      label={label}
      value={chosen}
      hint={hint}
      error={isGone ? 'This printer is not on this computer now' : undefined}
      options={[
        ['', 'Ask each time'],
        ...(printers ?? []).map(({ name, displayName }) => [name, displayName] as const),
        ...(chosen && (isGone || !printers) ? [[chosen, chosen] as const] : []),
      ]}
      onChange={(printer) => ask('print.choosePrinter', { paper, printer })}
    />
  );
}

export function Printers(): ReactNode {
  const { practice, preferences, fallbackRuntime } = useShell((state) => state.app);
  const scheme = useShell(currentScheme);
  const [listed, reload] = useAnswer('print.printers');
  const printers = listed ?? [];
  const { cardPrinter, letterPrinter, turnCards = false } = preferences[practice ? 'practice' : 'live'];
  const printTest = (): unknown =>
    scheme && printOut(<CardFace scheme={scheme} holder={specimenHolder(scheme, 'typical')} />, 'card');
  return (
    <Panel
      title="Printers"
      actions={
        <Button small kind="quiet" onClick={reload}>
          Look again
        </Button>
      }
    >
      <p className="muted">
        {printers.length
          ? `A chosen printer prints at once, with no questions. These choices are for ${practice ? 'practice' : 'live work'} only.`
          : 'No printers have been found. Cards and letters can still be saved as PDF.'}
      </p>
      {fallbackRuntime && printers.length > 0 && (
        <Notice tone="warn" title="On the fallback runtime only “Ask each time” prints" />
      )}
      <div className="field-grid">
        <PrinterChoice
          label="Card printer"
          paper="card"
          printers={listed}
          chosen={cardPrinter}
          hint={cardPrinter ? undefined : 'Choose one, or cards may print at the wrong size.'}
        />
        <PrinterChoice label="Letter printer" paper="a4" printers={listed} chosen={letterPrinter} />
      </div>
      {cardPrinter && (
        <div className="row">
          <Button disabled={!scheme} onClick={printTest}>
            Print a test card
          </Button>
          <Choice
            label="Turn cards a quarter turn"
            hint="Tick this if the test card comes out sideways."
            checked={turnCards}
            onChange={(turn) => ask('print.turnCards', turn)}
          />
        </div>
      )}
    </Panel>
  );
}
