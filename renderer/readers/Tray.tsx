import './Tray.css';
import { ArrowUpFromLine, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { chipName, shortChipName, SIMULATED_CHIPS, type SimulatedChip } from '../../shared/card/chips';
import { isClassicChip } from '../../shared/classic/geometry';
import type { TrayCard } from '../../shared/ipc/readers/types';
import { ask, useShell } from '../app/store';
import { Button, IconButton } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Choice, SelectField } from '../components/fields';

function titleOf({ state, holderName }: TrayCard): string {
  return {
    blank: 'Blank',
    issued: holderName ?? '',
    unfinished: 'Half-written',
    cancelled: 'Cancelled',
    other: 'Not ours',
    classic: 'Older card',
  }[state];
}

function AddCard({ onClose }: { onClose(): void }): ReactNode {
  const [chip, setChip] = useState<SimulatedChip>('ev1-4k');
  const [withItso, setWithItso] = useState(false);
  return (
    <Dialog
      title="Add a practice card"
      action="Add to the tray"
      onClose={onClose}
      onAction={() => ask('tray.add', { chip, withItso }).then(onClose)}
    >
      <SelectField
        label="Chip"
        value={chip}
        onChange={setChip}
        options={SIMULATED_CHIPS.map((id) => [id, chipName(id)])}
      />
      <Choice
        label="With an ITSO travel pass"
        hint="It takes 1,760 bytes of the card’s memory."
        checked={withItso && !isClassicChip(chip)}
        disabled={isClassicChip(chip)}
        onChange={setWithItso}
      />
    </Dialog>
  );
}

export function Tray(): ReactNode {
  const cards = useShell((state) => state.station.tray);
  const [dialog, setDialog] = useState<'add' | 'discard'>();
  const laid = cards.find((card) => card.onReader);
  const close = (): void => setDialog(undefined);
  return (
    <section className="tray" aria-label="Practice tray">
      <div className="tray-title">
        <strong>Practice tray</strong>
        <span>Pick a card to place it on the reader</span>
      </div>
      <div className="tray-cards">
        {cards.map((card) => (
          <button
            key={card.id}
            type="button"
            className={`tray-card tray-card-${card.state}`}
            aria-pressed={card.onReader}
            onClick={() => (card.onReader ? ask('tray.lift') : ask('tray.lay', card.id))}
          >
            <strong>{titleOf(card)}</strong>{' '}
            <span>
              {card.onReader ? 'On the reader' : shortChipName(card.chip) + (card.hasItso ? ' + ITSO' : '')}
            </span>
          </button>
        ))}
      </div>
      <div className="tray-actions">
        <IconButton icon={Plus} label="Add a practice card" onClick={() => setDialog('add')} />
        <IconButton
          icon={Trash2}
          label="Throw away the card on the reader"
          disabled={!laid}
          onClick={() => setDialog('discard')}
        />
        <Button small icon={ArrowUpFromLine} disabled={!laid} onClick={() => ask('tray.lift')}>
          Remove card
        </Button>
      </div>
      {dialog === 'add' && <AddCard onClose={close} />}
      {dialog === 'discard' && laid && (
        <Dialog
          title="Throw this practice card away?"
          action="Throw it away"
          danger
          onClose={close}
          onAction={() => ask('tray.discard', laid.id).then(close)}
        >
          <p>It leaves the tray for good. Any record of it stays in the practice register.</p>
        </Dialog>
      )}
    </section>
  );
}
