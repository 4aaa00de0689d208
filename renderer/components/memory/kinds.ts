import type { CSSProperties } from 'react';
import type { MemoryPart, PartKind } from '../../../shared/inspect/memory-parts';
import { counted } from '../../../shared/words';

export const KIND_NAMES: Record<PartKind, string> = {
  data: 'Data',
  padding: 'Padding',
  backup: 'Backup copy',
  overhead: 'Chip overhead',
  itso: 'ITSO',
  lost: 'Lost',
  free: 'Free',
};

const SERIES = 6;

/** Colour tells the application, and the pattern tells the kind. */
export function colourOf(aid: string | undefined, parts: MemoryPart[]): CSSProperties {
  const owners = [...new Set(parts.flatMap((part) => (part.aid && part.kind !== 'itso' ? part.aid : [])))];
  const at = owners.indexOf(aid ?? '');
  return { '--part': at < 0 ? 'var(--series-other)' : `var(--series-${(at % SERIES) + 1})` } as CSSProperties;
}

export function explainPart({ owner, file, kind, bytes, sum }: MemoryPart): string {
  const what = ['itso', 'lost', 'free'].includes(kind)
    ? owner
    : [owner, file, KIND_NAMES[kind].toLowerCase()].filter(Boolean).join(', ');
  return `${what}: ${counted(bytes, 'byte')}. ${sum}`;
}
