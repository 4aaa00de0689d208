import type { CardImage } from '../../card/image';
import type { Verification } from '../checking/types';

/** With a verdict, where there is a desk to ask. */
export type InspectedCard = CardImage & { verification?: Verification };

/** One exchange, as it may be shown to anyone: keys, challenges and file contents were never recorded. */
export interface TraceEntry {
  command: string;
  parameters: string;
  /** Hex, with what is left out replaced by its length. */
  sent: string;
  received: string;
  statusWord?: string;
  outcome: string;
  ok: boolean;
  milliseconds: number;
}

export interface Trace {
  operation: string;
  startedAt: string;
  entries: TraceEntry[];
}

export function traceAsText({ operation, startedAt, entries }: Trace): string {
  const lines = entries.flatMap(({ command, parameters, sent, received, outcome, milliseconds }, n) => [
    `${String(n + 1).padStart(4)}  ${command}${parameters && `: ${parameters}`}`,
    `      > ${sent}`,
    `      < ${received}  ${outcome}, ${milliseconds} ms`,
  ]);
  return [
    `Cardwright trace: ${operation}, ${startedAt}`,
    'Keys, challenges and file contents are left out.',
    '',
    ...lines,
    '',
  ].join('\n');
}
