import { FileSpreadsheet } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { dateInWords, momentOf } from '../../shared/dates';
import { fullName, type Cardholder } from '../../shared/holder/cardholder';
import { REASONS } from '../../shared/ipc/cards/types';
import { MAX_SHEET_BYTES } from '../../shared/ipc/imports/types';
import type { AppliedList, MatchedList } from '../../shared/ipc/systems/types';
import { counted, inGroupsOfFour, listed } from '../../shared/words';
import { ask, toast, useAnswer } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { Choice, SelectField } from '../components/fields';
import { FileButton, uploadOf } from '../components/FileButton';
import { FormDialog, useForm } from '../components/form';
import { Panel } from '../components/layout';
import { Notice } from '../components/status';
import { Table } from '../components/Table';
import { rowName } from '../imports/RowTable';
import { People } from '../people/FindTab';

type ListReason = 'deceased' | 'moved';

const inBrief = (details: Cardholder, cardNumber = details.cardNumber): string =>
  [
    fullName(details),
    details.dateOfBirth && `born ${dateInWords(details.dateOfBirth)}`,
    details.postcode,
    cardNumber && `card ${inGroupsOfFour(cardNumber)}`,
  ]
    .filter(Boolean)
    .join(', ');

function Review({
  name,
  reason,
  list,
  onDone,
}: {
  name: string;
  reason: ListReason;
  list: MatchedList;
  onDone(): void;
}): ReactNode {
  const { matches, unreadable, waiting, closed, rows, notices } = list;
  const [chosen, setChosen] = useState(
    () => new Set(matches.flatMap(({ isCertain, people }) => (isCertain ? people[0]!.id : []))),
  );
  const [isAsking, setIsAsking] = useState(false);
  const form = useForm({});
  const tick = (id: string, on: boolean): void =>
    setChosen(new Set(on ? [...chosen, id] : [...chosen].filter((other) => other !== id)));
  const table = (title: string, isCertain: boolean): ReactNode => {
    const shown = matches.filter((match) => match.isCertain === isCertain);
    const cells = shown.map(({ row, sheet, listed: named, people }) => [
      rowName({ row, sheet }),
      inBrief(named),
      people.map(({ id, details, card }) => (
        <Choice
          key={id}
          label={inBrief(details, card?.cardNumber)}
          checked={chosen.has(id)}
          onChange={(on) => tick(id, on)}
        />
      )),
    ]);
    return (
      shown.length > 0 && (
        <Panel title={`${title} (${shown.length})`}>
          <Table columns={['Row', 'On the list', 'In the register']} rows={cells} />
        </Panel>
      )
    );
  };
  const records = counted(chosen.size, 'record');
  return (
    <>
      <Notice
        tone="info"
        title={`${name}: ${counted(rows, 'row')}, ${Math.max(0, rows - matches.length - unreadable.length - closed.length).toLocaleString('en-GB')} with no match`}
      >
        {notices.map((notice) => (
          <p key={notice}>{notice}</p>
        ))}
        <p>Nothing has been changed yet.</p>
      </Notice>
      {unreadable.length > 0 && (
        <Notice
          tone="warn"
          title={`${counted(unreadable.length, 'row')} could not be checked: ${listed(unreadable.slice(0, 30).map(rowName))}`}
        >
          {[...new Set(unreadable.map(({ message }) => message))].slice(0, 3).map((message) => (
            <p key={message}>{message}.</p>
          ))}
        </Notice>
      )}
      {waiting.length > 0 && (
        <Notice
          tone="warn"
          title="These may be on the list, and are waiting for a card. Skip them in their batch."
        >
          <p>{listed(waiting.map(({ details, batchName }) => `${fullName(details)} in ${batchName}`))}.</p>
        </Notice>
      )}
      {closed.length > 0 && (
        <Panel title="Closed already: to change the reason, open their record">
          <People people={closed} />
        </Panel>
      )}
      {table('Possible matches: tick only those that you have checked', false)}
      {table('Exact matches', true)}
      <div className="row">
        <Button kind="primary" disabled={!chosen.size} onClick={() => setIsAsking(true)}>
          Close {records}
        </Button>
        <Button kind="quiet" onClick={onDone}>
          Discard this list
        </Button>
      </div>
      {isAsking && (
        <FormDialog
          title={`Close ${records} as ${REASONS[reason].toLowerCase()}?`}
          action="Close them"
          danger
          form={form}
          send={() => call('lists.apply', { name, reason, people: [...chosen] })}
          onDone={(count) => (toast('good', `${counted(count, 'record')} closed.`), onDone())}
          onClose={() => setIsAsking(false)}
        >
          <p>Their cards are cancelled and go on the hotlist. You can undo this afterwards.</p>
        </FormDialog>
      )}
    </>
  );
}

export function ListsTab(): ReactNode {
  const [applied = [], reload] = useAnswer('lists.applied');
  const [reason, setReason] = useState<ListReason>('deceased');
  const [opened, setOpened] = useState<{ name: string; list: MatchedList }>();
  const [isReading, setIsReading] = useState(false);
  const [undoing, setUndoing] = useState<AppliedList>();
  const form = useForm({});
  const open = async (file: File): Promise<void> => {
    setIsReading(true);
    const upload = await uploadOf(file, MAX_SHEET_BYTES);
    const list = await ask('lists.match', upload);
    setOpened(list && { name: upload.name, list });
    setIsReading(false);
  };
  if (opened)
    return (
      <div className="stack">
        <Review {...opened} reason={reason} onDone={() => (setOpened(undefined), reload())} />
      </div>
    );
  const rows = applied.map((list) => [
    list.name,
    REASONS[list.reason],
    momentOf(list.at),
    list.people,
    <Button kind="link" onClick={() => setUndoing(list)}>
      Undo<span className="visually-hidden"> {list.name}</span>
    </Button>,
  ]);
  return (
    <div className="stack">
      <Panel title="Check a list against the register">
        <p className="muted">
          A CSV or Excel file with each person’s forename, surname, date of birth and postcode, or card
          number. You review the matches first.
        </p>
        <div className="row">
          <SelectField
            label="It is a list of"
            inline
            value={reason}
            options={[
              ['deceased', 'People who have died'],
              ['moved', 'People who have moved away'],
            ]}
            onChange={setReason}
          />
          <FileButton kind="primary" icon={FileSpreadsheet} disabled={isReading} onFile={open}>
            {isReading ? 'Reading…' : 'Choose the list'}
          </FileButton>
        </div>
      </Panel>
      {rows.length > 0 && (
        <Panel title="Lists that have been applied">
          <Table
            columns={['List', 'Reason', 'Applied', 'Records closed', 'Action']}
            numbers={['Records closed']}
            rows={rows}
          />
        </Panel>
      )}
      {undoing && (
        <FormDialog
          title={`Undo ${undoing.name}?`}
          action="Undo it"
          form={form}
          send={() => call('lists.undo', undoing.id)}
          onDone={(count) => (toast('good', `${counted(count, 'record')} reopened.`), reload())}
          onClose={() => setUndoing(undefined)}
        >
          <p>
            Its records are reopened, and the cards that it cancelled come off the hotlist. To reopen one
            person, use their own page.
          </p>
        </FormDialog>
      )}
    </div>
  );
}
