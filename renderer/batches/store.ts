import { create } from 'zustand';
import type { Answer } from '../../shared/ipc/contract';
import { MAX_SHEET_BYTES, type ImportView } from '../../shared/ipc/imports/types';
import { currentScheme } from '../app/store';
import { call } from '../bridge';
import { uploadOf } from '../components/FileButton';

interface BatchState {
  importing?: ImportView;
  /** The batch that is open. */
  open?: string;
  working: boolean;
  problem?: string;
}

export const useBatch = create<BatchState>(() => ({ working: false }));

async function whileWorking<T>(
  asking: Promise<Answer<T>>,
  outcome: (value: T) => Partial<BatchState>,
): Promise<void> {
  useBatch.setState({ working: true, problem: undefined });
  const answer = await asking;
  useBatch.setState({
    working: false,
    ...(answer.ok ? outcome(answer.value) : { problem: answer.failure.message }),
  });
}

/** For each request that has main check the file again. */
export function changeImport(changing: Promise<Answer<ImportView | undefined>>): Promise<void> {
  return whileWorking(changing, (importing) => ({ importing }));
}

/** Head office forgets an open file when it is restarted. */
export function takeUpImport(): Promise<void> {
  const before = useBatch.getState().importing;
  return whileWorking(call('import.view'), (importing) => ({
    importing,
    problem:
      before && !importing
        ? `${before.fileName} is no longer open. If it is not in the list below, choose it again.`
        : undefined,
  }));
}

export function storeImport(): Promise<void> {
  return whileWorking(call('import.store'), (open) => ({ importing: undefined, open }));
}

export async function openSheet(file: File): Promise<void> {
  useBatch.setState({ open: undefined });
  if (file.size > MAX_SHEET_BYTES)
    return useBatch.setState({ problem: `${file.name} is too large: the limit is 200 MB.` });
  return changeImport(
    uploadOf(file, MAX_SHEET_BYTES).then((upload) =>
      call('import.open', { scheme: currentScheme()?.id ?? '', file: upload }),
    ),
  );
}
