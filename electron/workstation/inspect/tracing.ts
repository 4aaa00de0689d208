import { traceAsText, type Trace } from '../../../shared/ipc/inspect/types';
import { writeWhole } from '../../storage/text-file';

export { traced } from '../../desfire/trace';

export function newTrace(operation: string): Trace {
  return { operation, startedAt: new Date().toISOString(), entries: [] };
}

export function saveTrace(path: string, trace: Trace): void {
  writeWhole(path, traceAsText(trace));
}
