import { FolderOpen } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Failure, reportOf } from '../../shared/errors';
import type { Answer } from '../../shared/ipc/contract';
import { asTemplate, builtInScheme } from '../../shared/scheme/built-in';
import type { Scheme } from '../../shared/scheme/scheme';
import { problemsOf } from '../../shared/scheme/scheme-schema';
import { capitalised } from '../../shared/words';
import { ask, useAnswer } from '../app/store';
import { call } from '../bridge';
import { Button } from '../components/Button';
import { SelectField, TextField } from '../components/fields';
import { FileButton, MAX_JSON_BYTES, uploadOf } from '../components/FileButton';
import { useForm } from '../components/form';
import { PlainForm } from '../components/PlainForm';
import { ServerDialog } from '../data/ServerDialog';

const BLANK = { name: '', 'numbers.first': '', 'numbers.last': '' };

function publish(template: Scheme, values: typeof BLANK): Promise<Answer<Scheme>> {
  const [first, last] = [values['numbers.first'], values['numbers.last']].map((number) =>
    number.replace(/[\s-]/g, ''),
  ) as [string, string];
  const scheme = {
    ...asTemplate(template),
    name: values.name,
    numbers: { ...template.numbers, first, last },
  };
  const problems = [...problemsOf(scheme)].map(([field, message]) => ({
    field,
    message: capitalised(message),
  }));
  if (!problems.length) return call('scheme.publish', scheme);
  return Promise.resolve({
    ok: false,
    failure: reportOf(new Failure('bad-input', 'The scheme needs correcting.', problems)),
  });
}

export function SchemeStep(): ReactNode {
  const [templates = []] = useAnswer('scheme.templates');
  const [chosen, setChosen] = useState<Scheme>();
  const form = useForm(BLANK);
  const [joining, setJoining] = useState(false);
  const template = chosen ?? templates.find(({ id }) => id === 'starter');
  if (!template) return null;
  const offered = templates.includes(template) ? templates : [...templates, template];

  const choose = (scheme: Scheme | undefined): void => {
    if (!scheme) return;
    setChosen(scheme);
    // A built-in scheme's name and numbers are made up, and a second desk needs numbers of its own.
    if (!builtInScheme(scheme.id))
      form.set({
        name: scheme.name,
        ...(templates.includes(scheme) && {
          'numbers.first': scheme.numbers.first,
          'numbers.last': scheme.numbers.last,
        }),
      });
  };
  return (
    <>
      <PlainForm onSubmit={() => form.submit((values) => publish(template, values))}>
        <p>
          Begin with a built-in scheme, one that you published in practice, or another desk’s. You can change
          it under Scheme at any time.
        </p>
        {form.failure}
        <div className="field-grid">
          <SelectField
            label="Begin with"
            value={String(offered.indexOf(template))}
            options={offered.map(({ name }, at) => [String(at), name])}
            onChange={(at) => choose(offered[Number(at)])}
          />
          <TextField
            label="Name of your scheme"
            hint="As it is to appear on the card."
            {...form.bind('name')}
          />
          <TextField
            label="First card number"
            inputMode="numeric"
            hint="Usually 16 digits, beginning with your issuer number."
            {...form.bind('numbers.first')}
          />
          <TextField
            label="Last card number"
            inputMode="numeric"
            hint="No other desk may use any number in this range."
            {...form.bind('numbers.last')}
          />
        </div>
        <div className="row">
          <Button kind="primary" type="submit" disabled={form.busy}>
            Publish this scheme
          </Button>
          <FileButton
            kind="quiet"
            icon={FolderOpen}
            onFile={async (file) => choose(await ask('scheme.import', await uploadOf(file, MAX_JSON_BYTES)))}
          >
            Open a scheme file
          </FileButton>
          <Button kind="quiet" onClick={() => setJoining(true)}>
            Join a shared register instead
          </Button>
        </div>
      </PlainForm>
      {joining && <ServerDialog onClose={() => setJoining(false)} />}
    </>
  );
}
