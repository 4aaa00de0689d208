import './CardFace.css';
import { Nfc } from 'lucide-react';
import type { ReactNode } from 'react';
import type { IsoDate } from '../../shared/dates';
import { inGroupsOfFour } from '../../shared/words';

interface Props {
  scheme: string;
  name?: string;
  cardNumber?: string;
  expiry?: IsoDate;
}

/** A picture of the card. Everything on it is said in words elsewhere on the screen. */
export function CardFace({ scheme, name, cardNumber, expiry }: Props): ReactNode {
  return (
    <div className="card-face" aria-hidden>
      <div className="card-face-top">
        <span>{scheme}</span>
        <Nfc />
      </div>
      <div className="card-face-name">{name || 'Cardholder’s name'}</div>
      <div className="card-face-foot mono">
        <span>{inGroupsOfFour(cardNumber || '•'.repeat(16))}</span>
        <span>{expiry ? `${expiry.slice(5, 7)}/${expiry.slice(2, 4)}` : '••/••'}</span>
      </div>
    </div>
  );
}
