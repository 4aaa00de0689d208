import { useState, type ReactNode } from 'react';
import { fullName, type Cardholder } from '../../shared/holder/cardholder';
import type { Answer } from '../../shared/ipc/contract';
import type { Erased } from '../../shared/ipc/people/types';
import { listed } from '../../shared/words';
import { toast } from '../app/store';
import { Choice } from '../components/fields';
import { FormDialog, useForm } from '../components/form';

/** A copy that is left must be read about, so it is shown as a fault. */
export function announceErased({ unreached, alike }: Erased, done: string): void {
  const left = [
    ...unreached.map(
      (folder) => `${folder} could not be opened, and may still hold them: ask IT to delete it.`,
    ),
    ...(alike.length
      ? [
          `Still waiting, with details like theirs: ${listed(alike.map(({ details, batchName }) => `${fullName(details)} in ${batchName}`))}.`,
        ]
      : []),
  ];
  toast(left.length ? 'bad' : 'good', [done, ...left].join(' '));
}

interface Props {
  details: Cardholder;
  send(): Promise<Answer<Erased>>;
  onErased(): void;
  onClose(): void;
  /** What goes. */
  children: ReactNode;
}

export function EraseDialog({ details, send, onErased, onClose, children }: Props): ReactNode {
  const form = useForm({});
  const [sure, setSure] = useState(false);
  const erased = (what: Erased): void => {
    onErased();
    announceErased(what, 'The record has been erased.');
  };
  return (
    <FormDialog
      title={`Erase ${fullName(details)}?`}
      action="Erase the record"
      danger
      incomplete={!sure}
      form={form}
      send={send}
      onDone={erased}
      onClose={onClose}
    >
      <p>{children}</p>
      <p>
        They stay in earlier backups, in exported files, in any spreadsheet that they were imported from, and
        on any chip.
      </p>
      <Choice label="I understand that this cannot be undone" checked={sure} onChange={setSure} />
    </FormDialog>
  );
}
