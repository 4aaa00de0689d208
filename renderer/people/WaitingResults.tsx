import { useState, type ReactNode } from 'react';
import { dateInWords } from '../../shared/dates';
import { fullName } from '../../shared/holder/cardholder';
import type { Waiting } from '../../shared/ipc/people/types';
import { mayAct } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Panel } from '../components/layout';
import { Table } from '../components/Table';
import { EraseDialog } from './EraseDialog';

export function WaitingResults({ found, onChange }: { found: Waiting[]; onChange(): void }): ReactNode {
  const [erasing, setErasing] = useState<Waiting>();
  const rows = found.map((line) => [
    fullName(line.details),
    line.details.dateOfBirth && dateInWords(line.details.dateOfBirth),
    line.details.postcode,
    line.isUnfixed ? `${line.batchName} (a row to fix)` : line.batchName,
    mayAct('supervisor') && (
      <Button small onClick={() => setErasing(line)}>
        Erase<span className="visually-hidden"> {fullName(line.details)}</span>
      </Button>
    ),
  ]);
  return (
    <Panel title="Waiting for a card in a batch">
      <Table columns={['Name', 'Born', 'Postcode', 'Batch', 'Action']} rows={rows} />
      {erasing && (
        <EraseDialog
          details={erasing.details}
          send={() => call('holders.eraseWaiting', { batchId: erasing.batchId, position: erasing.position })}
          onErased={onChange}
          onClose={() => setErasing(undefined)}
        >
          They are taken out of every batch, and get no card.
        </EraseDialog>
      )}
    </Panel>
  );
}
