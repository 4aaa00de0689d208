import { useEffect, useId, useMemo, useRef, type KeyboardEvent, type ReactNode } from 'react';
import { hexNumber } from '../../../shared/bytes';
import { endOf, type Span } from '../../../shared/citizen/tlv';
import { leavesOf, type Field, type Role } from '../../../shared/inspect/field';
import { Button } from '../Button';

const ROW = 16;
/** A long file is shown a page at a time, which keeps the cursor quick. */
const PAGE = 64 * ROW;

const ROLE_NAMES: Record<Role, string> = {
  tag: 'Tag',
  length: 'Length',
  format: 'Format',
  value: 'Value',
  padding: 'Padding',
  unknown: 'Unknown',
  broken: 'Broken',
};

interface Props {
  name: string;
  bytes: Uint8Array;
  fields: Field[];
  selection?: Span;
  cursor: number;
  masked: boolean;
  onCursor(offset: number): void;
}

export function HexView({ name, bytes, fields, selection, cursor, masked, onCursor }: Props): ReactNode {
  const id = useId();
  const current = useRef<HTMLSpanElement>(null);
  useEffect(() => void current.current?.scrollIntoView({ block: 'nearest' }), [cursor, bytes]);
  const owners = useMemo(
    () => leavesOf(fields).flatMap((field) => Array<Field>(field.length).fill(field)),
    [fields],
  );
  const pageStart = cursor - (cursor % PAGE);
  const pageEnd = Math.min(bytes.length, pageStart + PAGE);
  const move = (offset: number): void => onCursor(Math.max(0, Math.min(bytes.length - 1, offset)));

  const onKeyDown = (event: KeyboardEvent): void => {
    const steps = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -ROW,
      ArrowDown: ROW,
      PageUp: -8 * ROW,
      PageDown: 8 * ROW,
      Home: -cursor,
      End: bytes.length,
    };
    const step = steps[event.key as keyof typeof steps] as number | undefined;
    if (step === undefined) return;
    event.preventDefault();
    move(cursor + step);
  };

  const look = (at: number): { hidden?: string; chosen: boolean } => ({
    hidden: owners[at]?.shownAs ?? (masked && owners[at]?.personal ? '••' : undefined),
    chosen: Boolean(selection && selection.offset <= at && at < endOf(selection)),
  });
  const row = (start: number): ReactNode => {
    const offsets = Array.from({ length: Math.min(ROW, pageEnd - start) }, (_, n) => start + n);
    return (
      <div key={start} role="row" className="hex-row">
        <span role="rowheader" className="hex-offset">
          {hexNumber(start, 4)}
        </span>
        {offsets.map((at) => (
          <span
            key={at}
            {...(at === cursor && { id, ref: current, 'data-cursor': true })}
            role="gridcell"
            aria-selected={look(at).chosen}
            className={`hex-byte role role-${owners[at]?.role}`}
            onClick={() => onCursor(at)}
          >
            {look(at).hidden ?? hexNumber(bytes[at]!)}
          </span>
        ))}
        <span className="hex-ascii" aria-hidden>
          {offsets.map((at) => (
            <span key={at} data-selected={look(at).chosen} onClick={() => onCursor(at)}>
              {look(at).hidden
                ? look(at).hidden![0]
                : bytes[at]! >= 0x20 && bytes[at]! < 0x7f
                  ? String.fromCharCode(bytes[at]!)
                  : '·'}
            </span>
          ))}
        </span>
      </div>
    );
  };

  return (
    <>
      <div
        className="hex"
        role="grid"
        aria-label={`Bytes of ${name}`}
        aria-multiselectable
        tabIndex={0}
        aria-activedescendant={id}
        onKeyDown={onKeyDown}
      >
        {Array.from({ length: Math.ceil((pageEnd - pageStart) / ROW) }, (_, n) => row(pageStart + n * ROW))}
      </div>
      <div className="hex-key row spread">
        <ul className="row plain-list" aria-label="Key">
          {Object.entries(ROLE_NAMES).map(([role, label]) => (
            <li key={role} className={`role role-${role}`}>
              {label}
            </li>
          ))}
        </ul>
        {bytes.length > PAGE && (
          <div className="row">
            <Button kind="link" disabled={!pageStart} onClick={() => move(pageStart - PAGE)}>
              Earlier bytes
            </Button>
            <Button kind="link" disabled={pageEnd === bytes.length} onClick={() => move(pageEnd)}>
              Later bytes
            </Button>
          </div>
        )}
      </div>
    </>
  );
}
