import { ArrowLeft, ScanSearch, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { chipName } from '../../shared/card/chips';
import { dateInWords, localDate } from '../../shared/dates';
import { fullName } from '../../shared/holder/cardholder';
import type { CardView } from '../../shared/ipc/desk';
import { inGroupsOfFour } from '../../shared/words';
import { Button } from '../components/Button';
import { CardFace } from '../components/CardFace';
import { HolderDetails } from '../components/HolderDetails';
import { Columns, Empty, Facts, Page, Panel } from '../components/layout';
import { Notice } from '../components/status';
import { readCard } from '../inspect/store';
import { goTo, useAnswer, useShell } from '../shell/store';
import { openCard, useCardholders } from './store';

function CardTable({ title, cards }: { title: string; cards: CardView[] }): ReactNode {
  if (!cards.length) return null;
  return (
    <Panel title={title}>
      <table>
        <thead>
          <tr>
            <th>Cardholder</th>
            <th>Card number</th>
            <th>Valid until</th>
            <th>Scheme</th>
          </tr>
        </thead>
        <tbody>
          {cards.map((card) => (
            <tr key={card.id}>
              <td>
                <Button kind="link" onClick={() => openCard(card)}>
                  {fullName(card.holder)}
                </Button>
              </td>
              <td>{inGroupsOfFour(card.holder.cardNumber)}</td>
              <td>{dateInWords(card.holder.expiry)}</td>
              <td>{card.scheme.name}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Panel>
  );
}

function LatestCards(): ReactNode {
  const [unfinished = []] = useAnswer('cards.latest', 'writing');
  const [issued] = useAnswer('cards.latest', 'issued');
  return (
    <Page title="Cardholders" lead="Lay a card on the reader to open its holder.">
      <CardTable title="Half-written: lay each on the reader to finish it" cards={unfinished} />
      <CardTable title="Latest cards" cards={issued ?? []} />
      {!unfinished.length && issued?.length === 0 && (
        <Empty icon={Users} title="No cards have been issued yet">
          <Button onClick={() => goTo('desk')}>Issue the first</Button>
        </Empty>
      )}
    </Page>
  );
}

function CardRecord({ card }: { card: CardView }): ReactNode {
  const { holder, scheme } = card;
  const side = (
    <>
      <CardFace
        scheme={scheme.name}
        name={fullName(holder)}
        cardNumber={holder.cardNumber}
        expiry={holder.expiry}
      />
      <Panel>
        <Facts
          rows={[
            ['Issued', card.issuedAt && dateInWords(localDate(new Date(card.issuedAt)))],
            ['Scheme', `${scheme.name}, version ${scheme.version}`],
            ['Chip', chipName(card.chip)],
            ['UID', card.uid],
          ]}
        />
      </Panel>
    </>
  );
  const onReader = useShell(({ station }) => 'card' in station.card && station.card.card.id === card.id);
  const back = (
    <>
      {onReader && (
        <Button icon={ScanSearch} onClick={() => readCard()}>
          Inspect this card
        </Button>
      )}
      <Button kind="quiet" icon={ArrowLeft} onClick={() => openCard(undefined)}>
        All cardholders
      </Button>
    </>
  );
  return (
    <Page title={fullName(holder)} actions={back}>
      {card.status === 'writing' && (
        <Notice tone="warn" title="This card is half-written. Lay it on the reader to finish it." />
      )}
      <Columns side={side}>
        <Panel title="In the register">
          <HolderDetails scheme={scheme} holder={holder} />
        </Panel>
      </Columns>
    </Page>
  );
}

export function CardholdersScreen(): ReactNode {
  const open = useCardholders((state) => state.open);
  return open ? <CardRecord card={open} /> : <LatestCards />;
}
