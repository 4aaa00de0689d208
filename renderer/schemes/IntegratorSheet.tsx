import type { ReactNode } from 'react';
import { hexNumber, type Hex } from '../../shared/bytes';
import { COMMS_NAMES } from '../../shared/card/in-words';
import type { IntegratorSheet, SheetApplication, SheetFile } from '../../shared/ipc/schemes/types';
import type { Scheme } from '../../shared/scheme/scheme';
import { counted } from '../../shared/words';
import { ask } from '../app/store';
import { Table } from '../components/Table';
import { saveAsPdf } from '../printing/print';
import './sheet.css';

const spaced = (hex: Hex): ReactNode => <span className="mono">{hex.replace(/(..)(?=.)/g, '$1 ')}</span>;
const code = (text: string): ReactNode => <span className="mono">{text}</span>;

function sizeOf({ size, recordSize, maxRecords, lower, upper }: SheetFile): string {
  if (recordSize) return `${maxRecords} records of ${recordSize} bytes`;
  return size ? counted(size, 'byte') : `From ${lower} to ${upper}`;
}

function Application({
  aid,
  name,
  usid,
  label,
  cipher,
  keySettings,
  keys,
  files,
  items,
}: SheetApplication): ReactNode {
  return (
    <section className="stack tight">
      <h2>
        {name}: AID {aid}
      </h2>
      <p>
        {usid && `USID ${usid}, label “${label}”. `}
        {cipher === 'aes' ? 'AES' : 'Two-key 3DES'} keys, key settings {keySettings}.
      </p>
      <Table
        columns={['Key', 'Master', 'What it does']}
        rows={keys.map(({ number, master, purpose }) => [number, master, purpose])}
      />
      <Table
        columns={['File', 'Holds', 'Type', 'Size', 'Sent', 'Rights']}
        rows={files.map((file) => [
          hexNumber(file.id),
          file.name,
          file.type,
          sizeOf(file),
          COMMS_NAMES[file.communication],
          code(file.rights),
        ])}
      />
      {items.length > 0 && (
        <Table
          columns={['Tag', 'Item', 'Format', 'Maximum length', 'Always there', 'File']}
          rows={items.map((item) => [
            code(item.tag),
            item.name,
            item.format.toUpperCase(),
            item.maxLength,
            item.required ? 'Yes' : 'No',
            hexNumber(item.file),
          ])}
        />
      )}
    </section>
  );
}

function PrintedSheet({
  sheet: { scheme, encoding, applications, derivation, example },
  isDraft,
}: {
  sheet: IntegratorSheet;
  isDraft: boolean;
}): ReactNode {
  const list = (lines: string[]): ReactNode => lines.map((line) => <li key={line}>{line}</li>);
  return (
    <article className="stack sheet">
      <h1>{scheme.name}: integrator sheet</h1>
      <p>
        {isDraft ? 'A draft, not yet published' : `Version ${scheme.version}`}. MIFARE DESFire, to the LASSeO
        DESFire Specification 1.0. Card numbers run from {scheme.numbers.first} to {scheme.numbers.last}
        {scheme.numbers.luhn && ', ending in a Luhn check digit'}. This sheet holds no live key.
      </p>
      <h2>Reading a card</h2>
      <ul>{list(encoding)}</ul>
      {applications.map((application) => (
        <Application key={application.aid} {...application} />
      ))}
      <h2>Working out a card’s key</h2>
      <ol>{list(derivation.steps)}</ol>
      {derivation.versions && (
        <Table
          columns={['Live key version', 'System id']}
          rows={derivation.versions.map(({ version, systemId }) => [
            version,
            systemId ? spaced(systemId) : 'None',
          ])}
        />
      )}
      <h2>A worked example, under the public practice keys</h2>
      <p>
        UID {code(example.uid)}, card number {example.cardNumber}, key version {example.keyVersion}, system id{' '}
        {code(example.systemId)}
        {example.pin && `, PIN ${example.pin}`}.
      </p>
      <Table
        columns={['Master', 'Practice key']}
        rows={Object.entries(example.masters).map(([master, key]) => [master, code(key)])}
      />
      <Table
        columns={['AID', 'Key', 'Input', 'The card’s key']}
        rows={example.keys.map(({ aid, number, input, key }) => [aid, number, code(input), code(key)])}
      />
      <h2>Checking that card</h2>
      <p>
        The terminal’s random number is {code(example.rndA)}, and the card’s is {code(example.rndB)}.
      </p>
      <Table
        columns={['Step', 'Command', 'Reply']}
        rows={example.exchange.map(({ what, command, reply }) => [what, spaced(command), spaced(reply)])}
      />
    </article>
  );
}

export async function saveSheetAsPdf(scheme: Scheme, isDraft: boolean): Promise<void> {
  const sheet = await ask('scheme.sheet', scheme);
  if (sheet)
    await saveAsPdf(`${scheme.id}-integrator-sheet`, <PrintedSheet sheet={sheet} isDraft={isDraft} />);
}
