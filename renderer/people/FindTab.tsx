import { SearchX, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { dateInWords } from '../../shared/dates';
import { REASONS, type CardView } from '../../shared/ipc/cards/types';
import { SEARCH_RESULTS, type HolderSummary } from '../../shared/ipc/people/types';
import { counted, inGroupsOfFour } from '../../shared/words';
import { ask, goTo, useAnswer } from '../app/store';
import { CancelledOnReader } from '../cards/card-actions';
import { Button } from '../components/Button';
import { TextField } from '../components/fields';
import { Empty, Panel } from '../components/layout';
import { Badge } from '../components/status';
import { Table } from '../components/Table';
import { openHolder, useCardholders } from './store';
import { WaitingResults } from './WaitingResults';
import { CardState, HolderLink } from './words';

type Listed = Pick<HolderSummary, 'details' | 'card' | 'closed'> & { id?: string };

export function People({ people }: { people: Listed[] }): ReactNode {
  const rows = people.map(({ id, details, card, closed }) => [
    <HolderLink id={id} details={details} />,
    details.dateOfBirth && dateInWords(details.dateOfBirth),
    details.postcode,
    card && inGroupsOfFour(card.cardNumber),
    card ? <CardState {...card} closed={closed} /> : <Badge>{closed ? REASONS[closed] : 'No card'}</Badge>,
  ]);
  return <Table columns={['Cardholder', 'Born', 'Postcode', 'Card number', 'Status']} rows={rows} />;
}

const ofCard = ({ holderId, holder, status, suspendedAt }: CardView): Listed => ({
  id: holderId,
  details: holder,
  card: { ...holder, status, suspendedAt },
});

function Latest(): ReactNode {
  const [writing = []] = useAnswer('cards.latest', 'writing');
  const [amending = []] = useAnswer('cards.latest', 'amending');
  const [issued] = useAnswer('cards.latest', 'issued');
  const unfinished = [...writing, ...amending];
  return (
    <>
      {unfinished.length > 0 && (
        <Panel title="Half-written: place each on the reader to finish it">
          <People people={unfinished.map(ofCard)} />
        </Panel>
      )}
      {issued && issued.length > 0 && (
        <Panel title="Latest cards">
          <People people={issued.map(ofCard)} />
        </Panel>
      )}
      {issued?.length === 0 && !unfinished.length && (
        <Empty icon={Users} title="No cards are in use yet">
          <Button onClick={() => goTo('desk')}>Issue a card</Button>
        </Empty>
      )}
    </>
  );
}

function Results({ query }: { query: string }): ReactNode {
  const [found] = useAnswer('holders.search', query);
  const [waiting = [], reload] = useAnswer('holders.searchWaiting', query);
  if (!found) return null;
  const title =
    found.length >= SEARCH_RESULTS
      ? `The first ${SEARCH_RESULTS}: type more to narrow them`
      : counted(found.length, 'person', 'people');
  return (
    <>
      <p className="visually-hidden" role="status">
        {title}
      </p>
      {found.length ? (
        <Panel title={title}>
          <People people={found} />
        </Panel>
      ) : (
        !waiting.length && (
          <Empty icon={SearchX} title="Nobody matches">
            <p>Try the beginning of a name, or the date of birth alone.</p>
          </Empty>
        )
      )}
      {waiting.length > 0 && <WaitingResults found={waiting} onChange={reload} />}
    </>
  );
}

/** Asks afresh, since the list on the screen may be a keystroke behind. */
async function openOnlyMatch(query: string): Promise<void> {
  const [only, ...others] = (await ask('holders.search', query)) ?? [];
  if (only && !others.length) openHolder(only.id);
}

export function FindTab(): ReactNode {
  const query = useCardholders((state) => state.query);
  return (
    <div className="stack">
      <CancelledOnReader />
      <TextField
        label="Search"
        type="search"
        autoFocus
        maxLength={200}
        hint="By name, date of birth, postcode, phone, borrower number, or card number or its last four digits. Or place a card on the reader."
        onKeyDown={({ key }) => key === 'Enter' && void openOnlyMatch(query)}
        value={query}
        onChange={(text) => useCardholders.setState({ query: text })}
      />
      {query.trim() ? <Results query={query} /> : <Latest />}
    </div>
  );
}
