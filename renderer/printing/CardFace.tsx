import './CardFace.css';
import { CODE128 } from 'jsbarcode/bin/barcodes/CODE128';
import { Nfc } from 'lucide-react';
import type { ReactNode } from 'react';
import { fullName, type Cardholder } from '../../shared/holder/cardholder';
import type { Scheme } from '../../shared/scheme/scheme';
import { inGroupsOfFour } from '../../shared/words';

/** Blank modules on each side, which a scanner needs to find the ends. */
const QUIET_ZONE = 10;

function Barcode({ digits }: { digits: string }): ReactNode {
  const modules = new CODE128(digits, {}).encode().data;
  const bars = [...modules.matchAll(/1+/g)].map(
    ({ 0: bar, index }) => `M${index + QUIET_ZONE} 1h${bar.length}v10h-${bar.length}z`,
  );
  return (
    <svg
      className="card-face-barcode"
      viewBox={`0 0 ${modules.length + 2 * QUIET_ZONE} 12`}
      preserveAspectRatio="none"
    >
      <path d={bars.join('')} />
    </svg>
  );
}

interface Props {
  scheme: Pick<Scheme, 'name' | 'face'>;
  holder: Omit<Cardholder, 'services'>;
  photo?: string;
}

/** CR80, in proportion at any width: the preview is what is printed. All of it is said in words elsewhere on the screen. */
export function CardFace({ scheme: { name, face }, holder, photo }: Props): ReactNode {
  const { cardNumber, expiry } = holder;
  const shownName = holder.forename || holder.surname ? fullName(holder) : 'Cardholder’s name';
  // A long name is set smaller and wrapped, never cut short.
  const nameSize = Math.max(2.2, Math.min(6, (photo ? 42 : 50) / Math.sqrt(3 * shownName.length)));
  return (
    <div className="card-face" aria-hidden>
      <div className="card-face-sheet" style={{ backgroundColor: face.background, color: face.ink }}>
        <div className="card-face-top">
          {face.logo ? <img src={face.logo} alt="" /> : <Nfc />}
          <span>{name}</span>
        </div>
        {photo && <img className="card-face-photo" src={photo} alt="" />}
        <div className="card-face-name" style={{ fontSize: `${nameSize}cqw` }}>
          {shownName}
        </div>
        <div className="card-face-number">{inGroupsOfFour(cardNumber || '•'.repeat(16))}</div>
        <div className="card-face-code">{cardNumber && <Barcode digits={cardNumber} />}</div>
        <div className="card-face-expiry">
          <small>Expires</small> {expiry ? expiry.split('-').reverse().join('/') : '••/••/••••'}
        </div>
      </div>
    </div>
  );
}
