import { useState, type ReactNode } from 'react';
import { fullName } from '../../shared/holder/cardholder';
import type { HolderRecord } from '../../shared/ipc/people/types';
import { toast } from '../app/store';
import { call } from '../bridge';
import { Choice } from '../components/fields';
import { FormDialog, useForm } from '../components/form';
import { openHolder } from './store';

export function EraseDialog({ record, onClose }: { record: HolderRecord; onClose(): void }): ReactNode {
  const form = useForm({});
  const [sure, setSure] = useState(false);
  const erased = (): void => {
    openHolder(undefined);
    toast('good', 'The record has been erased.');
  };
  return (
    <FormDialog
      title={`Erase ${fullName(record.details)}?`}
      action="Erase the record"
      danger
      incomplete={!sure}
      form={form}
      send={() => call('holders.erase', record.id)}
      onDone={erased}
      onClose={onClose}
    >
      <p>
        Their details, photo and card images are removed, and any card in use is cancelled. Earlier backups,
        and the chip itself, are not touched.
      </p>
      <Choice label="I understand that this cannot be undone" checked={sure} onChange={setSure} />
    </FormDialog>
  );
}
