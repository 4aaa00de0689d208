import type { ReactNode } from 'react';
import { momentOf } from '../../shared/dates';
import type { HolderRecord } from '../../shared/ipc/people/types';
import { whatHappened } from '../audit/what-happened';
import { Table } from '../components/Table';

export function History({ history }: Pick<HolderRecord, 'history'>): ReactNode {
  const rows = history.map((entry) => [
    momentOf(entry.at),
    <>
      {whatHappened(entry)}
      {entry.changes?.map(({ what, from, to }) => (
        <div key={what} className="small muted with-lines">
          {what}:{' '}
          {from === undefined ? 'set' : to === undefined ? `removed, was “${from}”` : `from “${from}”`}
          {to !== undefined && ` to “${to}”`}
        </div>
      ))}
    </>,
    `${entry.operator}, at ${entry.desk}`,
  ]);
  return <Table columns={['When', 'What', 'Who']} rows={rows} />;
}
