import { Ban } from 'lucide-react';
import type { ReactNode } from 'react';
import { dateInWords } from '../../shared/dates';
import { HOTLIST_REASONS, type HotlistFormat } from '../../shared/ipc/cards/types';
import { counted, inGroupsOfFour } from '../../shared/words';
import { announceSaved, ask, goTo, mayAct, useAnswer } from '../app/store';
import { useBatch } from '../batches/store';
import { Button } from '../components/Button';
import { Empty, Panel } from '../components/layout';
import { MenuButton } from '../components/MenuButton';
import { Table } from '../components/Table';
import { dayOf, HolderLink } from '../people/words';

export function HotlistTab(): ReactNode {
  const [entries] = useAnswer('cards.hotlist');
  if (!entries) return null;
  if (!entries.length) {
    return (
      <Empty icon={Ban} title="No card has been cancelled">
        <p>
          Cards that are suspended, cancelled, renewed or replaced are listed here, for terminals to refuse.
        </p>
      </Empty>
    );
  }
  const saveAs = (format: HotlistFormat) => (): Promise<void> =>
    announceSaved(ask('cards.exportHotlist', format));
  const save = mayAct('supervisor') && (
    <MenuButton
      label="Export all"
      items={[
        ['For a terminal: card numbers', saveAs('numbers')],
        ['For a terminal: UIDs', saveAs('uids')],
        ['For a terminal: CSV', saveAs('csv')],
        ['For a spreadsheet', saveAs('spreadsheet')],
      ]}
    />
  );
  const rows = entries.map(({ cardNumber, uid, cancelledAt, reason, expiry }) => [
    inGroupsOfFour(cardNumber),
    uid ?? 'Wiped',
    dayOf(cancelledAt),
    HOTLIST_REASONS[reason],
    dateInWords(expiry),
  ]);
  return (
    <Panel title="Suspended and cancelled cards" actions={save}>
      <Table columns={['Card number', 'UID', 'Since', 'Reason', 'Expiry']} rows={rows} />
    </Panel>
  );
}

const COUNTS = ['issued', 'replaced', 'failed'] as const;

async function makeRenewalBatch(): Promise<void> {
  const made = await ask('batch.renewals');
  if (!made) return;
  useBatch.setState({ open: made.length > 1 ? undefined : made[0] });
  goTo('batch');
}

export function ReportsTab(): ReactNode {
  const [figures] = useAnswer('cards.figures');
  if (!figures) return null;
  const { days, expiring, expiringCount } = figures;
  const total = (count: (typeof COUNTS)[number]): number => days.reduce((sum, day) => sum + day[count], 0);
  const tiles = [
    [total('issued'), 'issued in the last month'],
    [total('replaced'), 'renewed or replaced'],
    [total('failed'), 'failed or refused'],
    [expiringCount, 'expiring within two months'],
  ] as const;
  return (
    <div className="stack">
      <div className="tiles">
        {tiles.map(([figure, name]) => (
          <p key={name} className="panel">
            <strong>{figure.toLocaleString('en-GB')}</strong> {name}
          </p>
        ))}
      </div>
      <div className="halves">
        <Panel title="By day and desk">
          {days.length ? (
            <Table
              columns={['Day', 'Desk', 'Issued', 'Replaced', 'Failed']}
              numbers={['Issued', 'Replaced', 'Failed']}
              rows={days.map((day) => [dateInWords(day.day), day.desk, ...COUNTS.map((count) => day[count])])}
            />
          ) : (
            <p className="muted">No cards have been written in the last month.</p>
          )}
        </Panel>
        <Panel
          title={
            expiring.length < expiringCount
              ? `The ${counted(expiring.length, 'card')} soonest to expire`
              : 'Soon to expire'
          }
          actions={
            expiringCount > 0 && (
              <Button small onClick={makeRenewalBatch}>
                Make a renewal batch
              </Button>
            )
          }
        >
          {expiring.length ? (
            <Table
              columns={['Cardholder', 'Expiry']}
              rows={expiring.map(({ holderId, holder }) => [
                <HolderLink id={holderId} details={holder} />,
                dateInWords(holder.expiry),
              ])}
            />
          ) : (
            <p className="muted">No card expires within two months.</p>
          )}
        </Panel>
      </div>
    </div>
  );
}
