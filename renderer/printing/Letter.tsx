import './Letter.css';
import type { ReactNode } from 'react';
import { localDate } from '../../shared/dates';
import { chosenServices, isChildIn, type NumberedHolder } from '../../shared/holder/cardholder';
import { ABOUT_A_CHILD, type OneLanguage, type TextKey } from '../../shared/paper/texts';
import { dateIn, languagesFor, postalAddress, textOf } from '../../shared/paper/wording';
import { isPrivate, needsPin, type Scheme } from '../../shared/scheme/scheme';
import { inGroupsOfFour } from '../../shared/words';
import { Facts } from '../components/layout';
import { Specimen } from './CardFace';
import { printable, printedName } from './glyphs';

export interface LetterProps {
  scheme: Scheme;
  holder: NumberedHolder;
}

type Say = (key: TextKey) => string;

/** A page in each of the person's languages. */
function Pages({
  scheme,
  holder,
  heading,
  body,
}: LetterProps & { heading: TextKey; body(say: Say, language: OneLanguage): ReactNode }): ReactNode {
  const today = localDate(new Date());
  const name = [holder.title, printedName(holder)].filter(Boolean).join(' ');
  const isChild = isChildIn(scheme, holder.dateOfBirth, today);
  const guardian = isChild && holder.guardian ? printable(holder.guardian) : undefined;
  const { logo, background } = scheme.face;
  return languagesFor(scheme, holder).map((language) => {
    const say: Say = (key) =>
      textOf(scheme, language, (guardian && ABOUT_A_CHILD[key]) || key, {
        name: key === 'greeting' ? (guardian ?? name) : name,
        lastDigits: holder.cardNumber.slice(-4),
      });
    const to = [
      ...(guardian ? [guardian, say('toGuardian')] : [name]),
      ...postalAddress(holder).map((line) => printable(line)),
    ];
    return (
      <article key={language} className="letter" lang={language}>
        <header>
          <address style={to.length > 7 ? { fontSize: '8pt' } : undefined}>
            {to.map((line, n) => (
              <div key={n}>{line}</div>
            ))}
          </address>
          <div className="letter-sender">
            {logo && <img src={logo} alt="" style={{ backgroundColor: background }} />}
            <strong>{say('sender')}</strong>
            <p>{say('senderAddress')}</p>
            <p>{say('contact')}</p>
            <p>{dateIn(language, today)}</p>
          </div>
        </header>
        <div className="letter-body">
          <p>{say('greeting')}</p>
          <h1>{say(heading)}</h1>
          {body(say, language)}
          <p>{say('signOff')}</p>
        </div>
        <Specimen />
      </article>
    );
  });
}

export function Letter({ hasPinLetter, ...props }: LetterProps & { hasPinLetter?: boolean }): ReactNode {
  const { scheme, holder } = props;
  const services = chosenServices(scheme, holder);
  const named = services.slice(1).filter((service) => !isPrivate(service));
  const body = (say: Say, language: OneLanguage): ReactNode => (
    <>
      <p>{say('body')}</p>
      <Facts
        plain
        rows={[
          [say('cardNumber'), inGroupsOfFour(holder.cardNumber)],
          [say('validUntil'), dateIn(language, holder.expiry)],
          [
            say('services'),
            named.map(({ name, welshName = name }) => (language === 'cy' ? welshName : name)).join(', ') ||
              undefined,
          ],
        ]}
      />
      {services.some(needsPin) && (
        <p>{[hasPinLetter && say('pinFollows'), say('aboutPin')].filter(Boolean).join(' ')}</p>
      )}
      {say('own') && <p>{say('own')}</p>}
      <p>{say('ifLost')}</p>
    </>
  );
  return <Pages {...props} heading="heading" body={body} />;
}

/** It is posted apart from the card, and does not give the card's whole number. */
export function PinLetter({ pin, ...props }: LetterProps & { pin: string }): ReactNode {
  const body = (say: Say): ReactNode => (
    <>
      <p>{say('pinBody')}</p>
      <p className="letter-pin">{pin}</p>
      <p>{say('aboutPin')}</p>
    </>
  );
  return <Pages {...props} heading="pinHeading" body={body} />;
}
