import { toHex } from '../bytes';
import { between, endOf, type Span } from '../citizen/tlv';
import { counted } from '../words';

export type Role = 'tag' | 'length' | 'format' | 'value' | 'padding' | 'unknown' | 'broken';

/** Some bytes and what they mean. The fields without children cover every byte of a file exactly once. */
export interface Field extends Span {
  label: string;
  value: string;
  meaning: string;
  /** Of the standard, unless it names another document. */
  clause: string;
  /** Undefined for a group. */
  role?: Role;
  /** Masked at a public counter. Bytes that we cannot read count as personal. */
  personal?: boolean;
  /** Stands in for each byte of a key, or of what was not read. */
  shownAs?: '••' | '??';
  children?: Field[];
}

export const MASK = '••••';

const LONGEST_HEX = 24;

export function hexOf(bytes: Uint8Array, span: Span): string {
  const shown = toHex(bytes.subarray(span.offset, span.offset + Math.min(span.length, LONGEST_HEX)), ' ');
  return span.length > LONGEST_HEX ? `${shown}… (${counted(span.length, 'byte')})` : shown;
}

export function rawField(
  bytes: Uint8Array,
  span: Span,
  label: string,
  meaning: string,
  clause: string,
  role: Role = 'unknown',
): Field[] {
  return span.length
    ? [{ ...span, label, value: hexOf(bytes, span), meaning, clause, role, personal: true }]
    : [];
}

export function stoppedField(bytes: Uint8Array, span: Span, reason: string, clause: string): Field[] {
  return rawField(
    bytes,
    span,
    'Cannot be read',
    `Reading stopped at byte ${span.offset}: ${reason}.`,
    clause,
    'broken',
  );
}

/** What follows the data: padding, and anything that should have been. */
export function trailingFields(bytes: Uint8Array, span: Span, clause: string): Field[] {
  const rest = bytes.subarray(span.offset, endOf(span));
  const filler = rest.at(-1) === 0 ? 0 : 0xff;
  const paddingAt = span.offset + rest.findLastIndex((byte) => byte !== filler) + 1;
  const padding = between(paddingAt, endOf(span));
  const meaning = filler
    ? 'Room to grow, filled with FF.'
    : 'Unused, and left as zeros where the standard has FF.';
  return [
    ...rawField(
      bytes,
      between(span.offset, paddingAt),
      'Stray bytes',
      'These follow the data, where only padding should be.',
      clause,
      'broken',
    ),
    ...(padding.length
      ? [
          {
            ...padding,
            label: 'Padding',
            value: `${padding.length} × ${toHex([filler])}`,
            meaning,
            clause,
            role: 'padding',
          } as const,
        ]
      : []),
  ];
}

export function leavesOf(fields: Field[]): Field[] {
  return fields.flatMap((field) => (field.children ? leavesOf(field.children) : [field]));
}

/** Fields of fixed sizes, one after another. */
export function sequence(offset: number, parts: Omit<Field, 'offset'>[]): Field[] {
  let end = offset;
  return parts.map((part) => ({ ...part, offset: (end += part.length) - part.length }));
}

export function clauseName(clause: string): string {
  return /^\d/.test(clause) ? `Standard ${clause}` : clause;
}
