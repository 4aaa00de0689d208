import { Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { hexNumber } from '../../shared/bytes';
import { ServiceFile } from '../../shared/citizen/profile';
import { fileIdOf, type ProviderFile, type Service } from '../../shared/scheme/scheme';
import { Button, IconButton } from '../components/Button';
import { Panel } from '../components/layout';
import { Count, OneOf, Text } from './bound';
import { append, setAt, type Path } from './store';

const COMMS = [
  ['plain', 'Plain'],
  ['maced', 'With a MAC'],
  ['enciphered', 'Enciphered'],
] as const;
const FILE_IDS = Array.from(
  { length: 30 },
  (_, n) => [n + ServiceFile.firstData, hexNumber(n + ServiceFile.firstData)] as const,
);

/** From the top of what a D40 allows, since items' files count up from 02. */
function freeId(service: Service): number {
  const taken = [
    ...service.items.map((item) => fileIdOf(service, item)),
    ...(service.files ?? []).map(({ id }) => id),
  ];
  return [7, 6, 5, 4, 3, 2, ...FILE_IDS.map(([id]) => id)].find((id) => !taken.includes(id)) ?? 7;
}

export function ProviderFiles({ service, path }: { service: Service; path: Path }): ReactNode {
  const { files = [] } = service;
  if (service.key !== 'proprietary' && !files.length) return null;
  const id = freeId(service);
  const add = (file: ProviderFile): void => append(path, file, 'name');
  const actions = (
    <div className="row">
      <Button
        small
        icon={Plus}
        onClick={() =>
          add({ id, name: 'Purse', comms: 'enciphered', type: 'value', lower: 0, upper: 10_000 })
        }
      >
        Add a value file
      </Button>
      <Button
        small
        icon={Plus}
        onClick={() => add({ id, name: 'Provider’s data', comms: 'maced', type: 'data', size: 32 })}
      >
        Add a data file
      </Button>
    </div>
  );
  return (
    <Panel title="The provider’s own files" actions={actions}>
      <p className="muted">
        They are made empty when the service is put on a card. Only the service’s own key reads or changes
        them.
      </p>
      {files.map((file, at) => (
        <div
          key={at}
          className="editor-row provider-file"
          role="group"
          aria-label={`Provider’s file ${at + 1}`}
        >
          <OneOf path={[...path, at, 'id']} label="File" options={FILE_IDS} />
          <Text
            path={[...path, at, 'name']}
            label={file.type === 'value' ? 'Value file’s name' : 'Data file’s name'}
          />
          <OneOf path={[...path, at, 'comms']} label="Sent" options={COMMS} />
          {file.type === 'value' ? (
            <Count
              path={[...path, at, 'upper']}
              label="Highest balance"
              hint="In pence, or the provider’s own unit"
              digits={10}
            />
          ) : (
            <Count path={[...path, at, 'size']} label="Size in bytes" />
          )}
          <IconButton
            icon={Trash2}
            label="Remove this file"
            onClick={() => setAt(path, files.length > 1 ? files.toSpliced(at, 1) : undefined)}
          />
        </div>
      ))}
    </Panel>
  );
}
