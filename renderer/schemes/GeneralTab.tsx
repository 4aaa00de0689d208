import { Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { hexNumber } from '../../shared/bytes';
import { CHIP_IDS, shortChipName } from '../../shared/card/chips';
import type { Scheme } from '../../shared/scheme/scheme';
import { Button, IconButton } from '../components/Button';
import { Choice } from '../components/fields';
import { Panel } from '../components/layout';
import { newSchemeFile, SCHEME_FILE_IDS } from './additions';
import { asCode, Count, OneOf, Text, Tick } from './bound';
import { append, setAt, useEditor } from './store';

const CARD_KEY_HINTS: Record<Scheme['cardKey'], string> = {
  ours: 'Cards come with the factory key, and get ours.',
  'taken-over': 'Cards come with the supplier’s transport key, and get ours.',
  supplier: 'We hold their transport key, and leave it as it is.',
};

function Chips({ draft: { chips } }: { draft: Scheme }): ReactNode {
  const problem = useEditor(({ problems }) => problems.has('chips'));
  return (
    <fieldset className="field">
      <legend>Chips in use</legend>
      <div className="chip-choices">
        {CHIP_IDS.map((chip) => (
          <Choice
            key={chip}
            label={shortChipName(chip)}
            checked={chips.includes(chip)}
            onChange={(on) =>
              setAt(
                ['chips'],
                CHIP_IDS.filter((id) => (id === chip ? on : chips.includes(id))),
              )
            }
          />
        ))}
      </div>
      {problem && <p className="small field-error">Choose at least one chip</p>}
    </fieldset>
  );
}

function SchemeFiles({ draft }: { draft: Scheme }): ReactNode {
  const { files } = draft;
  const add = (
    <Button
      small
      icon={Plus}
      disabled={files.length >= SCHEME_FILE_IDS.length}
      onClick={() => append(['files'], newSchemeFile(draft), 'content')}
    >
      Add a file
    </Button>
  );
  return (
    <Panel title="The scheme’s own files" actions={add}>
      {!files.length && (
        <p className="muted">
          Files 0A to 0F of the Service Directory can hold anything that is the same on every card, free for
          any reader.
        </p>
      )}
      {files.map((file, at) => (
        <div
          key={at}
          className="editor-row scheme-file"
          role="group"
          aria-label={`File ${hexNumber(file.id)}`}
        >
          <OneOf
            path={['files', at, 'id']}
            label="File"
            options={SCHEME_FILE_IDS.map((id) => [id, hexNumber(id)])}
          />
          <Count path={['files', at, 'size']} label="Least size" />
          <OneOf
            path={['files', at, 'format']}
            label="Given as"
            options={[
              ['ascii', 'Text'],
              ['hex', 'Hex'],
            ]}
          />
          <Text path={['files', at, 'content']} label="Contents" />
          <IconButton
            icon={Trash2}
            label="Remove this file"
            onClick={() => setAt(['files'], files.toSpliced(at, 1))}
          />
        </div>
      ))}
    </Panel>
  );
}

export function GeneralTab({ draft }: { draft: Scheme }): ReactNode {
  return (
    <>
      <Panel title="Name and numbers">
        <div className="field-grid">
          <Text path={['name']} label="Name" />
          <Count path={['validityMonths']} label="Months that a card is valid" />
          <Text path={['numbers', 'first']} label="First card number" tidy={asCode} />
          <Text path={['numbers', 'last']} label="Last card number" tidy={asCode} />
        </div>
        <Tick path={['numbers', 'luhn']} label="The last digit is a Luhn check digit" />
      </Panel>
      <Panel title="Cards">
        <Chips draft={draft} />
        <Tick
          path={['keepItsoRoom']}
          label="Keep room for ITSO"
          hint="A card is written only if 1,760 bytes would be left for a travel pass."
        />
        <Tick
          path={['checkKey']}
          label="Give new cards a check key"
          hint="It lets a terminal tell that a card is ours, and opens nothing. It cannot be added to a card later."
        />
        <div className="field-grid">
          <OneOf
            path={['cardKey']}
            label="The card key belongs to"
            options={[
              ['ours', 'Us'],
              ['taken-over', 'Us, taken over from the supplier'],
              ['supplier', 'The card supplier'],
            ]}
            hint={CARD_KEY_HINTS[draft.cardKey]}
          />
          <OneOf
            path={['reservedRecords']}
            label="Spare records are"
            options={[
              ['padded', 'Filled with FF'],
              ['unwritten', 'Left unwritten'],
            ]}
            hint={
              draft.reservedRecords === 'padded'
                ? 'As the standard advises. Adding a service rewrites the list.'
                : 'Quicker to issue, and safer to add to.'
            }
          />
        </div>
        <div className="field-grid three">
          <Count path={['directoryCapacity']} label="Directory records" />
          <Text path={['versions', 'desfire']} label="DESFire spec version" />
          <Text path={['versions', 'servicesAndData']} label="Data spec version" />
        </div>
      </Panel>
      <SchemeFiles draft={draft} />
    </>
  );
}
