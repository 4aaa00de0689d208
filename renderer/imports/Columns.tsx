import { Download, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ImportView } from '../../shared/ipc/imports/types';
import { announceSaved, ask } from '../app/store';
import { changeImport } from '../batches/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { SelectField } from '../components/fields';
import { FileButton, MAX_JSON_BYTES, uploadOf } from '../components/FileButton';
import { Panel } from '../components/layout';

function openMapping(file: File): Promise<void> {
  return changeImport(uploadOf(file, MAX_JSON_BYTES).then((upload) => call('import.useMapping', upload)));
}

export function Columns({ view: { columns, fields } }: { view: ImportView }): ReactNode {
  const options = [['', 'Not used'] as const, ...fields.map(({ field, name }) => [field, name] as const)];
  return (
    <Panel>
      <div className="row spread">
        <p className="muted">Corrections are remembered for the next file with the same headings.</p>
        <div className="row">
          <Button small icon={Download} onClick={() => announceSaved(ask('import.saveMapping'))}>
            Save these columns
          </Button>
          <FileButton small icon={FolderOpen} onFile={openMapping}>
            Use saved columns
          </FileButton>
        </div>
      </div>
      <div className="field-grid three">
        {columns.map(
          ({ heading, sample, field = '', isBlank }, column) =>
            !isBlank && (
              <SelectField
                key={column}
                label={heading}
                hint={sample && `For example: ${sample}`}
                value={field}
                options={options}
                onChange={(chosen) => changeImport(call('import.map', { column, field: chosen }))}
              />
            ),
        )}
      </div>
    </Panel>
  );
}
