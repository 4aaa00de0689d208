import { Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Scheme } from '../../shared/scheme/scheme';
import { Button, IconButton } from '../components/Button';
import { Panel } from '../components/layout';
import { newRecordField } from './additions';
import { ChoiceList, Count, OneOf, Text, Tick } from './bound';
import { append, setAt } from './store';

export function RecordTab({ draft }: { draft: Scheme }): ReactNode {
  const { fields = [] } = draft;
  const add = (
    <Button small icon={Plus} onClick={() => append(['fields'], newRecordField(draft), 'name')}>
      Add a field
    </Button>
  );
  return (
    <>
      <Panel title="Children">
        <div className="field-grid">
          <Count
            path={['guardianUnder']}
            label="Require a parent or guardian under the age of"
            hint="Leave blank never to require one."
            optional
          />
        </div>
      </Panel>
      <Panel title="Your own fields" actions={add}>
        <p className="muted">
          Every record has a title, address, phone, email, language, proofs seen and notes. These are kept
          beside them, and never go on the chip.
        </p>
        {fields.map((_, at) => (
          <div key={at} className="editor-row record-field" role="group" aria-label={`Field ${at + 1}`}>
            <Text path={['fields', at, 'name']} label="Name on the form" />
            <Text path={['fields', at, 'id']} label="Name in files" />
            <OneOf
              path={['fields', at, 'format']}
              label="Format"
              options={[
                ['text', 'Text'],
                ['date', 'Date'],
              ]}
            />
            <IconButton
              icon={Trash2}
              label="Remove this field"
              onClick={() => setAt(['fields'], fields.length > 1 ? fields.toSpliced(at, 1) : undefined)}
            />
            <ChoiceList path={['fields', at, 'choices']} label="List of choices (optional)" />
            <div className="item-flags">
              <Tick path={['fields', at, 'required']} label="Required" />
            </div>
          </div>
        ))}
      </Panel>
    </>
  );
}
