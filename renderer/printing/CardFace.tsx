import './CardFace.css';
import { CODE128 } from 'jsbarcode/bin/barcodes/CODE128';
import { codabar } from 'jsbarcode/bin/barcodes/codabar';
import { Nfc } from 'lucide-react';
import type { CSSProperties, ReactNode } from 'react';
import type { Cardholder } from '../../shared/holder/cardholder';
import type { TextKey } from '../../shared/paper/texts';
import { languagesFor, textOf } from '../../shared/paper/wording';
import type { Scheme } from '../../shared/scheme/scheme';
import { inGroupsOfFour } from '../../shared/words';
import { useShell } from '../app/store';
import { printedName } from './glyphs';

/** Blank modules on each side, which a scanner needs to find the ends. */
const QUIET_ZONE = 10;

function Barcode({ digits, kind }: { digits: string; kind: Scheme['face']['barcode'] }): ReactNode {
  if (kind === 'none') return null;
  const modules = (kind === 'codabar' ? new codabar(`A${digits}A`, {}) : new CODE128(digits, {})).encode()
    .data;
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

/** Long words are set smaller and wrapped, never cut short. `room` is the side of a square that they would fill. */
function fitted(text: string, room: number, largest: number): CSSProperties {
  return { fontSize: `${Math.max(2, Math.min(largest, room / Math.sqrt(3 * text.length)))}cqw` };
}

/** A practice card or letter must not pass for a real one. */
export function Specimen(): ReactNode {
  return useShell(({ app }) => app.practice) ? <div className="specimen" data-mark="SPECIMEN" /> : null;
}

/** CR80, in proportion at any width: the preview is what is printed. All of it is said in words elsewhere on the screen. */
export function CardFace({ scheme, holder, photo }: Props): ReactNode {
  const [{ face }, { cardNumber, expiry }] = [scheme, holder];
  const inEach = (key: TextKey): string[] => [
    ...new Set(languagesFor(scheme, holder).map((language) => textOf(scheme, language, key))),
  ];
  const [title, name] = [
    inEach('scheme').join('\n'),
    holder.forename || holder.surname ? printedName(holder) : 'Cardholder’s name',
  ];
  const artwork = face.artwork && <img className="card-face-artwork" src={face.artwork} alt="" />;
  return (
    <div className="card-face" aria-hidden>
      <div className="card-face-sheet" style={{ backgroundColor: face.background, color: face.ink }}>
        {artwork}
        <div className="card-face-top">
          {face.logo ? <img src={face.logo} alt="" /> : <Nfc />}
          <span style={fitted(title, 54 - (photo ? 11 : 0) - (face.logo ? 10 : 0), 4.4)}>{title}</span>
        </div>
        {photo && <img className="card-face-photo" src={photo} alt="" />}
        <div className="card-face-name" style={fitted(name, photo ? 42 : 50, 6)}>
          {name}
        </div>
        <div className="card-face-number">{inGroupsOfFour(cardNumber || '•'.repeat(16))}</div>
        <div className="card-face-code">
          {cardNumber && <Barcode digits={cardNumber} kind={face.barcode} />}
        </div>
        <div className="card-face-expiry">
          <small>{inEach('expires').join('\n')}</small>{' '}
          {expiry ? expiry.split('-').reverse().join('/') : '••/••/••••'}
        </div>
        <Specimen />
      </div>
    </div>
  );
}

/** Black on white, which any card printer can do on the second side. */
export function CardBack({ scheme, holder }: Props): ReactNode {
  const languages = languagesFor(scheme, holder);
  const keys: TextKey[] = ['ifFound', 'senderAddress', 'contact'];
  const lines = keys
    .flatMap((key) => [
      ...new Set(
        languages.map((language) =>
          textOf(scheme, language, key).replaceAll('\n', key === 'ifFound' ? '\n' : ', '),
        ),
      ),
    ])
    .filter(Boolean);
  return (
    <div className="card-face" aria-hidden>
      <div className="card-face-sheet card-back" style={fitted(lines.join(), 95, 4)}>
        {lines.map((line) => (
          <p key={line}>{line}</p>
        ))}
        <Specimen />
      </div>
    </div>
  );
}
