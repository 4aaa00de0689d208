import type { ReactNode } from 'react';
import type { ImportNotice, ImportView } from '../../shared/ipc/imports/types';
import { changeImport, useBatch } from '../batches/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Choice, SelectField } from '../components/fields';
import { Notice } from '../components/status';

function Sheets({ view: { sheets } }: { view: ImportView }): ReactNode {
  const read = sheets.filter(({ isRead }) => isRead).map(({ name }) => name);
  const choose = (name: string, on: boolean): Promise<void> =>
    changeImport(call('import.chooseSheets', on ? [...read, name] : read.filter((other) => other !== name)));
  if (sheets.length < 2) return null;
  return (
    <div className="row" role="group" aria-label="Sheets to read">
      {sheets.map(({ name, isRead }) => (
        <Choice
          key={name}
          label={name}
          checked={isRead}
          disabled={isRead && read.length === 1}
          onChange={(on) => choose(name, on)}
        />
      ))}
    </div>
  );
}

function Remedy({ view, about }: { view: ImportView; about: ImportNotice['about'] }): ReactNode {
  const { working } = useBatch();
  if (about === 'sheets') return <Sheets view={view} />;
  if (about === 'dates')
    return (
      <SelectField
        label="Read them"
        inline
        value={view.dateOrder ?? ''}
        options={[
          ['', 'Not chosen'],
          ['month-first', 'With the month first'],
          ['day-first', 'With the day first'],
        ]}
        onChange={(order) => changeImport(call('import.setDateOrder', order || undefined))}
      />
    );
  if (about !== 'hidden' && about !== 'struck') return null;
  const leftOut = view.marked[about] > 0;
  const rows = about === 'hidden' ? 'hidden rows' : 'struck rows';
  return (
    <Button
      small
      disabled={working}
      onClick={() => changeImport(call('import.leaveOutMarked', { mark: about, leftOut }))}
    >
      {leftOut ? `Leave out ${rows}` : `Put back ${rows}`}
    </Button>
  );
}

/** What was decided about the file as a whole, each beside the means to decide otherwise. */
export function FileNotices({ view }: { view: ImportView }): ReactNode {
  const { notices } = view;
  if (!notices.length) return null;
  const isSettled = notices.every(({ about }) => about === 'placeholders');
  return (
    <Notice tone={isSettled ? 'info' : 'warn'} title="About this file">
      {notices.map(({ about, message }, at) => (
        <div
          key={`${about} ${notices.slice(0, at).filter((other) => other.about === about).length}`}
          className="file-notice"
        >
          <p>{message}</p>
          <Remedy view={view} about={about} />
        </div>
      ))}
    </Notice>
  );
}
