import type { ReactNode } from 'react';
import { dateInWords, localDate } from '../../shared/dates';
import { chosenServices, fullName } from '../../shared/holder/cardholder';
import type { CardView } from '../../shared/ipc/cards/types';
import { needsPin } from '../../shared/scheme/scheme';
import { inGroupsOfFour, listed } from '../../shared/words';
import { Facts } from '../components/layout';

export function Letter({ card: { scheme, holder }, pin }: { card: CardView; pin?: string }): ReactNode {
  const services = chosenServices(scheme, holder);
  const { logo, background, letter } = scheme.face;
  return (
    <article className="letter">
      <header>
        <h1>{scheme.name}</h1>
        {logo && <img src={logo} alt="" style={{ backgroundColor: background }} />}
      </header>
      <address>
        {[fullName(holder), holder.houseNumber, holder.postcode].map((line, n) => (
          <div key={n}>{line}</div>
        ))}
      </address>
      <p>{dateInWords(localDate(new Date()))}</p>
      <p>Dear {fullName(holder)},</p>
      <p>Here is your new card. It is ready to use: hold it flat against the reader.</p>
      <Facts
        rows={[
          ['Card number', inGroupsOfFour(holder.cardNumber)],
          ['Valid until', dateInWords(holder.expiry)],
          ['Your PIN', pin],
          ['Services', listed(services.slice(1).map(({ name }) => name)) || undefined],
        ]}
      />
      {services.some(needsPin) && (
        <p>
          Some of your details can be read only with your PIN. If you forget it, bring the card in and we will
          set a new one.
        </p>
      )}
      {letter && <p>{letter}</p>}
      <p>If the card is lost or stolen, tell us at once so that we can cancel it.</p>
    </article>
  );
}
