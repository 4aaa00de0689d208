import type { ReactNode } from 'react';

/** A plain table. The columns named in `numbers` are set to the right. */
export function Table({
  columns,
  rows,
  numbers = [],
}: {
  columns: string[];
  rows: ReactNode[][];
  numbers?: string[];
}): ReactNode {
  const classOf = (at: number): string | undefined => (numbers.includes(columns[at]!) ? 'number' : undefined);
  return (
    <table>
      <thead>
        <tr>
          {columns.map((name, at) => (
            <th key={name} scope="col" className={classOf(at)}>
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((cells, row) => (
          <tr key={row}>
            {cells.map((cell, at) => (
              <td key={at} className={classOf(at)}>
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
