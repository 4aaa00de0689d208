import { Nfc, UserRound } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { fullName } from '../../shared/holder/cardholder';
import { headlineOf } from '../../shared/ipc/checking/types';
import type { CardOnReader } from '../../shared/ipc/readers/types';
import { inGroupsOfFour } from '../../shared/words';
import { ask, leaveFor, useShell } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Page } from '../components/layout';
import { Badge, ToneIcon, type Tone } from '../components/status';
import { describeCard } from '../readers/describe-card';
import { toneOf } from './verdicts';
import './checking.css';

/** Long enough to read after a quick tap, and gone before the next person steps up. */
const LINGER_MS = 6000;

type Verified = Extract<CardOnReader, { kind: 'verified' }>;

/** The card on the reader, or one that has only just been taken off it. */
function useLingering(card: CardOnReader): CardOnReader {
  const [last, setLast] = useState(card);
  if (card.kind !== 'none' && card !== last) setLast(card);
  useEffect(() => {
    if (card.kind !== 'none') return;
    const timer = setTimeout(() => setLast({ kind: 'none' }), LINGER_MS);
    return () => clearTimeout(timer);
  }, [card.kind]);
  return last;
}

function Banner({ tone, title, children }: { tone?: Tone; title: string; children: ReactNode }): ReactNode {
  return (
    <div className={`service-verdict tone-${tone ?? 'plain'}`}>
      {tone ? <ToneIcon tone={tone} /> : <Nfc aria-hidden />}
      <div>
        <h2>{title}</h2>
        <p>{children}</p>
      </div>
    </div>
  );
}

function Result({
  verification: { verdict, isSuspended, isHalfChanged, advice, card, cardNumber, services },
  photo,
}: Verified): ReactNode {
  const newest = useShell(({ app }) => app.keyVersion ?? 0);
  return (
    <>
      <Banner tone={toneOf({ verdict, isHalfChanged })} title={headlineOf({ verdict, isSuspended })}>
        {advice}
      </Banner>
      {card?.holderId && (
        <div className="service-person">
          {photo ? (
            <img src={photo} alt="The cardholder" />
          ) : (
            <div className="service-no-photo">
              <UserRound aria-hidden /> No photo
            </div>
          )}
          <div className="stack">
            <p className="service-name">{fullName(card.holder)}</p>
            <p className="muted">Card {inGroupsOfFour(card.holder.cardNumber)}</p>
            {verdict === 'genuine' && (
              <ul className="service-list plain-list" aria-label="Services">
                {(services?.length ? services : ['No services to show']).map((name, at) => (
                  <li key={at}>{name}</li>
                ))}
              </ul>
            )}
            {verdict === 'genuine' && card.keyVersion < newest && (
              <p className="muted">This card needs a security update. Ask them to take it to the desk.</p>
            )}
          </div>
        </div>
      )}
      {!card?.holderId && cardNumber && (
        <p className="service-person muted">It gives its number as {inGroupsOfFour(cardNumber)}.</p>
      )}
    </>
  );
}

function Shown({ card, isGone }: { card: CardOnReader; isGone: boolean }): ReactNode {
  const problem = useShell(({ station }) => station.readerProblem);
  const isCutOff = useShell(
    ({ app: { branch } }) => branch && branch.line !== 'up' && branch.line !== 'alone',
  );
  if (isCutOff)
    return (
      <Banner tone="bad" title="Cards cannot be checked just now">
        Head office cannot be reached. Checking starts again as soon as it can.
      </Banner>
    );
  if (problem)
    return (
      <Banner tone="bad" title="The reader is not available">
        {problem}
      </Banner>
    );
  if (card.kind === 'verified') return <Result {...card} />;
  if (card.kind === 'none')
    return <Banner title="Present a card">Hold it on the reader until the result appears.</Banner>;
  if (card.kind === 'unreadable' || isGone)
    return (
      <Banner tone="warn" title="Present the card again">
        {card.kind === 'unreadable' ? card.message : 'It was taken away too soon.'}
      </Banner>
    );
  const { title, detail } = describeCard(
    card.kind === 'held' || card.kind === 'batch' ? card : { kind: 'reading' },
  );
  return <Banner title={title}>{detail}.</Banner>;
}

/** For a counter that only checks cards. It writes nothing. */
export function ServicePoint(): ReactNode {
  const { app, station } = useShell();
  const card = useLingering(station.card);
  const isGone = station.card.kind === 'none';
  useEffect(() => {
    const leaveOnEscape = ({ key }: KeyboardEvent): void => void (key === 'Escape' && leaveFor('desk'));
    void ask('checking.start');
    window.addEventListener('keydown', leaveOnEscape);
    return () => {
      window.removeEventListener('keydown', leaveOnEscape);
      void call('checking.stop');
    };
  }, []);
  const actions = (
    <>
      {isGone && card.kind === 'verified' && <Badge>Card removed</Badge>}
      {station.card.kind === 'batch' && <Button onClick={() => ask('batch.pause')}>Pause the batch</Button>}
      {app.practice && <span className="practice-mark">Practice</span>}
      <Button onClick={() => leaveFor('desk')}>Leave service point</Button>
    </>
  );
  return (
    <Page title="Service point" actions={actions} fill>
      <div className="service-point" role="status">
        <Shown card={card} isGone={isGone} />
      </div>
    </Page>
  );
}
