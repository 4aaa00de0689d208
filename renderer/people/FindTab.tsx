import { SearchX, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { dateInWords } from '../../shared/dates';
import type { CardView } from '../../shared/ipc/cards/types';
import { SEARCH_RESULTS, type HolderSummary } from '../../shared/ipc/people/types';
import { counted, inGroupsOfFour } from '../../shared/words';
import { goTo, useAnswer } from '../app/store';
import { CancelledOnReader } from '../cards/card-actions';
import { Button } from '../components/Button';
import { TextField } from '../components/fields';
import { Empty, Panel } from '../components/layout';
import { Table } from '../components/Table';
import { useCardholders } from './store';
import { WaitingResults } from './WaitingResults';
import { CardState, HolderLink } from './words';

type Listed = Pick<HolderSummary, 'details' | 'card'> & { id?: string };

export function People({ people }: { people: Listed[] }): ReactNode {
  const rows = people.map(({ id, details, card }) => [
    <HolderLink id={id} details={details} />,
    details.dateOfBirth && dateInWords(details.dateOfBirth),
    details.postcode,
    card && inGroupsOfFour(card.cardNumber),
    card && <CardState {...card} />,
  ]);
  return <Table columns={['Cardholder', 'Born', 'Postcode', 'Card number', 'Card']} rows={rows} />;
}

const ofCard = ({ holderId, holder, status }: CardView): Listed => ({
  id: holderId,
  details: holder,
  card: { ...holder, status },
});

function Latest(): ReactNode {
  const [writing = []] = useAnswer('cards.latest', 'writing');
  const [amending = []] = useAnswer('cards.latest', 'amending');
  const [issued] = useAnswer('cards.latest', 'issued');
  const unfinished = [...writing, ...amending];
  return (
    <>
      {unfinished.length > 0 && (
        <Panel title="Half-written: lay each on the reader to finish it">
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
        hint="By name, date of birth, postcode, card number or UID. Or lay a card on the reader."
        value={query}
        onChange={(text) => useCardholders.setState({ query: text })}
      />
      {query.trim() ? <Results query={query} /> : <Latest />}
    </div>
  );
}
