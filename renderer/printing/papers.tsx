// What can be printed for a card, from the record as it is now and in the scheme's latest design.
import { Fragment, type ReactNode } from 'react';
import { fullName } from '../../shared/holder/cardholder';
import type { Printable } from '../../shared/ipc/batches/types';
import type { Paper } from '../../shared/ipc/printing/types';
import { canBePosted } from '../../shared/paper/wording';
import { useShell } from '../app/store';
import { call } from '../bridge';
import { Notice } from '../components/status';
import { CardBack, CardFace } from './CardFace';
import { canBeDrawn, printedName } from './glyphs';
import { Letter, PinLetter, type LetterProps } from './Letter';
import { printOut, saveAsPdf } from './print';

export type Sheets = 'faces' | 'letters' | 'pins';

export const paperOf = (what: Sheets): Paper => (what === 'faces' ? 'card' : 'a4');

export function styled({ card, details }: Printable): LetterProps {
  const latest = useShell.getState().app.schemes.find(({ id }) => id === card.scheme.id) ?? card.scheme;
  const services = card.scheme.services.map((own) => {
    const { welshName, private: isKeptOff } = latest.services.find(({ id }) => id === own.id) ?? own;
    return { ...own, welshName, private: isKeptOff };
  });
  const { cardNumber, expiry } = card.holder;
  return { scheme: { ...latest, services }, holder: { ...details, cardNumber, expiry } };
}

export function pagesOf(what: Sheets, printables: Printable[]): ReactNode {
  return printables.map((printable) => {
    const [{ card, photo, pin, hasPinLetter }, props] = [printable, styled(printable)];
    if (what === 'letters') return <Letter key={card.id} {...props} hasPinLetter={hasPinLetter} />;
    if (what === 'pins') return <PinLetter key={card.id} {...props} pin={pin!} />;
    return (
      <Fragment key={card.id}>
        <CardFace {...props} photo={photo} />
        {props.scheme.face.hasReverse && <CardBack {...props} />}
      </Fragment>
    );
  });
}

export const SHEET_NAMES: Record<Sheets, string> = { faces: 'card', letters: 'letter', pins: 'PIN letter' };

/** False if it did not reach a printer. */
export async function printOne(what: Sheets, printable: Printable): Promise<boolean> {
  const isSent = await printOut(pagesOf(what, [printable]), paperOf(what));
  if (isSent && what === 'faces') await call('cards.notePrinted', printable.card.id);
  return isSent;
}

export function saveOne(what: Sheets, printable: Printable): Promise<boolean> {
  const name = `${SHEET_NAMES[what].toLowerCase().replace(' ', '-')}-${printable.card.holder.cardNumber}`;
  return saveAsPdf(name, pagesOf(what, [printable]), paperOf(what));
}

/** What the clerk should know before printing. */
export function PaperWarnings({ details }: Pick<Printable, 'details'>): ReactNode {
  return (
    <>
      {!canBeDrawn(fullName(details)) && (
        <Notice tone="warn" title="This computer has no font for their name">
          <p>It will be printed as “{printedName(details)}”. Ask IT to add the font.</p>
        </Notice>
      )}
      {!canBePosted(details) && (
        <p className="small muted">A letter cannot be posted: their record has no street.</p>
      )}
    </>
  );
}
