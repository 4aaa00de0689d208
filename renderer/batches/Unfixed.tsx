import { useEffect, useState, type ReactNode } from 'react';
import type { RunView, UnfixedRow } from '../../shared/ipc/batches/types';
import { placeInWords } from '../../shared/ipc/imports/types';
import { counted } from '../../shared/words';
import { ask, toast } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { FormDialog, useForm } from '../components/form';
import { Panel } from '../components/layout';
import { MendDialog, RowTable, usePage } from '../imports/RowTable';

export function Unfixed({
  batch: { id, unfixed },
  onChange,
}: {
  batch: RunView;
  onChange(): void;
}): ReactNode {
  const page = usePage(unfixed);
  const [from] = page;
  const [rows, setRows] = useState<UnfixedRow[]>([]);
  const [mending, setMending] = useState<UnfixedRow>();
  const [removing, setRemoving] = useState<UnfixedRow>();
  const form = useForm({});
  useEffect(
    () => void call('batch.unfixed', { id, from }).then((answer) => setRows(answer.ok ? answer.value : [])),
    [id, from, unfixed, mending],
  );
  const mend = async (position: number, cells: string[], isAnother: boolean): Promise<void> => {
    const mended = await ask('batch.mend', { id, position, cells, isAnother });
    if (mended && 'row' in mended) return setMending(mended.row);
    if (mended) {
      toast('good', mended.message);
      setMending(undefined);
    }
    onChange();
  };
  const actions = (row: UnfixedRow): ReactNode => (
    <>
      <Button kind="link" onClick={() => setMending(row)}>
        Fix<span className="visually-hidden"> {placeInWords(row)}</span>
      </Button>
      <Button kind="link" onClick={() => setRemoving(row)}>
        Remove<span className="visually-hidden"> {placeInWords(row)}</span>
      </Button>
    </>
  );
  return (
    <Panel title={`${counted(unfixed, 'row')} to fix`}>
      <p className="muted">These get no card until they are fixed. Each then joins the queue.</p>
      <RowTable rows={rows} count={unfixed} page={page} actions={actions} />
      {mending && (
        <MendDialog
          row={mending}
          key={mending.columns.length}
          asksOfLikeness
          onMend={(cells, isAnother) => mend(mending.position, cells, isAnother)}
          onClose={() => setMending(undefined)}
        />
      )}
      {removing && (
        <FormDialog
          title={`Remove ${placeInWords(removing)}?`}
          action="Remove it"
          danger
          form={form}
          send={() => call('batch.removeUnfixed', { id, position: removing.position })}
          onDone={onChange}
          onClose={() => setRemoving(undefined)}
        >
          <p>It is erased from the batch and its report, and gets no card.</p>
        </FormDialog>
      )}
    </Panel>
  );
}
