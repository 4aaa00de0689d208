import type { ReactNode } from 'react';
import { bytesIn, type MemoryPart, type PartKind } from '../../../shared/inspect/memory-parts';
import { colourOf, KIND_NAMES } from './kinds';

const COLUMNS: PartKind[] = ['data', 'padding', 'backup', 'overhead'];

function Figures({
  parts,
  onPoint,
}: {
  parts: MemoryPart[];
  onPoint?(part: MemoryPart | undefined): void;
}): ReactNode {
  const figure = (some: MemoryPart[]): string => (some.length ? bytesIn(some).toLocaleString('en-GB') : '');
  return (
    <>
      {COLUMNS.map((kind) => {
        const some = parts.filter((part) => part.kind === kind);
        const point = (): void => onPoint?.(some[0]);
        return (
          <td
            key={kind}
            className="number"
            {...(onPoint &&
              some.length && { tabIndex: 0, title: some[0]!.sum, onMouseEnter: point, onFocus: point })}
          >
            {figure(some)}
          </td>
        );
      })}
      <td className="number">{figure(parts)}</td>
    </>
  );
}

/** By application and file. Pointing at a figure, or tabbing to it, explains its sum. */
export function MemoryTable({
  parts,
  onPoint,
}: {
  parts: MemoryPart[];
  onPoint(part: MemoryPart | undefined): void;
}): ReactNode {
  const owners = [...new Set(parts.map(({ aid, owner }) => aid ?? owner))].map((key) =>
    parts.filter(({ aid, owner }) => (aid ?? owner) === key),
  );
  return (
    <table className="memory-table" onMouseLeave={() => onPoint(undefined)}>
      <thead>
        <tr>
          <th scope="col">Estimated bytes</th>
          {[...COLUMNS.map((kind) => KIND_NAMES[kind]), 'Total'].map((name) => (
            <th key={name} scope="col" className="number">
              {name}
            </th>
          ))}
        </tr>
      </thead>
      {owners.map((own, at) => {
        const [{ aid, owner, kind }] = own as [MemoryPart];
        const isApplication = COLUMNS.includes(kind);
        return (
          <tbody key={at}>
            <tr className="memory-owner" onMouseEnter={() => onPoint(isApplication ? undefined : own[0])}>
              <th scope="rowgroup">
                <span className="memory-name">
                  <span
                    className={`swatch part part-${isApplication ? 'data' : kind}`}
                    style={colourOf(aid, parts)}
                  />{' '}
                  {owner}
                </span>
              </th>
              <Figures parts={own} />
            </tr>
            {[...new Set(isApplication ? own.map(({ file }) => file) : [])].map((file) => (
              <tr key={file ?? ''}>
                <th scope="row">{file ?? 'Keys and file list'}</th>
                <Figures parts={own.filter((part) => part.file === file)} onPoint={onPoint} />
              </tr>
            ))}
          </tbody>
        );
      })}
    </table>
  );
}
