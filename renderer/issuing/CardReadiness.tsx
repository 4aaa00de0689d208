import type { ReactNode } from 'react';
import { chipName } from '../../shared/card/chips';
import { PRACTICE_READER } from '../../shared/ipc/readers/types';
import { ask, goTo, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Choice } from '../components/fields';
import { Notice } from '../components/status';
import { describeCard } from '../readers/describe-card';
import { useDesk } from './state';

function LayBlank(): ReactNode {
  const { reader, tray } = useShell((state) => state.station);
  if (reader !== PRACTICE_READER) return null;
  const blank = tray.find(({ state, onReader }) => state === 'blank' && !onReader);
  if (!blank) return <p>The tray has no blanks left: add one with its + button.</p>;
  return (
    <Button small onClick={() => ask('tray.lay', blank.id)}>
      Place a blank from the tray
    </Button>
  );
}

export function ReaderTrouble(): ReactNode {
  const problem = useShell((state) => state.station.readerProblem);
  if (!problem) return null;
  return (
    <Notice tone="bad" title="The reader is not available">
      <p>{problem}</p>
      <Button small onClick={() => goTo('settings')}>
        Choose a reader
      </Button>
    </Notice>
  );
}

/** Whether the card on the reader can be issued, and what to do if not. */
export function CardReadiness(): ReactNode {
  const { card, readerProblem } = useShell((state) => state.station);
  if (readerProblem) return <ReaderTrouble />;
  const { title, detail } = describeCard(card);
  if (card.kind === 'held')
    return (
      <Notice tone="warn" title={title}>
        <p>{detail}.</p>
      </Notice>
    );
  if (card.kind === 'reading' || card.kind === 'batch') return <Notice tone="info" title={title} />;
  if (card.kind === 'none') {
    return (
      <Notice tone="info" title="Place a blank card on the reader">
        <LayBlank />
      </Notice>
    );
  }
  if (card.kind === 'blank' && card.originality === 'bad') {
    return (
      <Notice tone="warn" title="This card may be a counterfeit">
        <p>Its chip’s signature is not NXP’s. Use another card, and tell whoever buys them.</p>
      </Notice>
    );
  }
  if (card.kind === 'blank') {
    return (
      <Notice tone="good" title={`${chipName(card.chip)}, ready to issue`}>
        {card.hasItso && <p>Its ITSO travel pass will be left as it is.</p>}
        {card.otherApplications > 0 && <p>It holds someone else’s data too, which will be left as it is.</p>}
      </Notice>
    );
  }
  return (
    <Notice tone="warn" title={title}>
      <p>
        {'message' in card
          ? card.message
          : card.kind === 'classic'
            ? 'It is not a DESFire.'
            : 'It is not blank.'}{' '}
        A new card needs a blank.
      </p>
      {card.kind === 'unreadable' && (
        <Button small onClick={() => ask('station.readAgain')}>
          Read it again
        </Button>
      )}
      <LayBlank />
    </Notice>
  );
}

/** False while practice is waiting to be told that a real card is a test card. */
export function useMayWrite(): boolean {
  const { app, station } = useShell();
  const confirmedTap = useDesk((state) => state.testCardTap);
  return !app.practice || station.reader === PRACTICE_READER || confirmedTap === station.tap;
}

export function TestCardChoice(): ReactNode {
  const { app, station } = useShell();
  const confirmed = useMayWrite();
  if (!app.practice || station.reader === PRACTICE_READER) return null;
  return (
    <Choice
      label="This is a test card"
      hint="Practice keys are public: anyone could change a card that has them."
      checked={confirmed}
      onChange={(on) => useDesk.setState({ testCardTap: on ? station.tap : undefined })}
    />
  );
}
