import type { ReactNode } from 'react';
import { CCDA_AID } from '../../shared/citizen/profile';
import { localDate, parseDate } from '../../shared/dates';
import { askedItems, fieldPath, isChildIn, namedField } from '../../shared/holder/cardholder';
import { agesInWords } from '../../shared/holder/check';
import { allRecordFields, type RecordField } from '../../shared/holder/record-fields';
import { needsRespelling, tidy, toCardText } from '../../shared/holder/text';
import { isOpenText, type Item, type Scheme, type Service } from '../../shared/scheme/scheme';
import { listed } from '../../shared/words';
import { Choice, DateField, SelectField, SeveralField, TextArea, TextField } from '../components/fields';
import { Panel } from '../components/layout';
import { inputId } from '../components/status';
import { servicesOf, type Draft } from './draft';
import { useDesk } from './state';
import { chooseService, needsNewPin, setValues } from './store';

interface Bound {
  id: string;
  value: string;
  error?: string;
  onChange(value: string): void;
}

function useBinding(): (field: string) => Bound {
  const { draft, problems } = useDesk();
  return (field) => ({
    id: inputId(field),
    value: draft.values[field] ?? '',
    error: problems.find((problem) => problem.field === field)?.message,
    onChange: (value) => setValues({ [field]: value }),
  });
}

interface Asked extends Pick<RecordField, 'path' | 'name' | 'kind' | 'choices' | 'required'> {
  hint?: string;
  isDigits?: boolean;
  isOnChip?: boolean;
}

function askedOf(service: Service, item: Item): Asked {
  const { name, format, choices, several, required } = item;
  const isOpen = service.aid !== CCDA_AID && isOpenText(item);
  return {
    path: fieldPath(service, item),
    name,
    kind: choices ? (several ? 'several' : 'one') : format === 'date' ? 'date' : 'text',
    choices,
    required: required || Boolean(item.default),
    hint:
      (item.default && `Left blank, it will be “${item.default}”.`) ||
      (isOpen
        ? 'Any phone can read this from the card. Do not enter health or other private details.'
        : undefined),
    isDigits: format === 'bcd',
    isOnChip: true,
  };
}

function Field({ path, name, kind, choices = [], required, hint, isDigits, isOnChip }: Asked): ReactNode {
  const bind = useBinding();
  const props = { label: required ? name : `${name} (optional)`, hint, ...bind(path) };
  const options = choices.map(({ code, name: choice }): [string, string] => [code, choice]);
  if (kind === 'date') return <DateField {...props} />;
  if (kind === 'several') return <SeveralField {...props} options={options} />;
  if (kind === 'flag')
    return (
      <div className="field-wide">
        <Choice
          id={props.id}
          label={name}
          checked={Boolean(props.value)}
          onChange={(on) => props.onChange(on ? 'yes' : '')}
        />
      </div>
    );
  if (kind === 'notes')
    return (
      <div className="field-wide">
        <TextArea
          {...props}
          rows={2}
          hint="Kept in the register, not on the card. They can ask to see them."
        />
      </div>
    );
  if (kind === 'one') {
    // What they had before the list was made can stay.
    const older: [string, string][] =
      props.value && !choices.some(({ code }) => code === props.value) ? [[props.value, props.value]] : [];
    return <SelectField {...props} options={[['', 'Not set'], ...options, ...older]} />;
  }
  const spelling = bind(`chipSpelling.${path}`);
  return (
    <div className="stack tight">
      <TextField {...props} inputMode={isDigits ? 'numeric' : undefined} />
      {isOnChip && needsRespelling(props.value) && (
        <TextField
          label={`${name} on the chip`}
          hint={`Left blank, it will be “${toCardText(tidy(props.value))}”.`}
          {...spelling}
        />
      )}
    </div>
  );
}

function Fields({ fields }: { fields: Asked[] }): ReactNode {
  return (
    <div className="field-grid">
      {fields.map((field) => (
        <Field key={field.path} {...field} />
      ))}
    </div>
  );
}

function Pin({ services }: { services: Service[] }): ReactNode {
  const bind = useBinding();
  const guarded = services.flatMap(({ items }) =>
    items.filter(({ storage }) => storage === 'pin').map(({ name }) => name.toLowerCase()),
  );
  return (
    <Panel title="PIN">
      <p className="muted small">
        The cardholder chooses 4 to 12 digits. Without them nobody can read the {listed(guarded, 'or')}.
      </p>
      {!bind('makePin').value && (
        <div className="field-grid">
          <TextField label="PIN" type="password" inputMode="numeric" {...bind('pin')} />
          <TextField label="PIN again" type="password" inputMode="numeric" {...bind('pinAgain')} />
        </div>
      )}
      <Field path="makePin" name="Choose one for them, and print it on its own letter" kind="flag" />
    </Panel>
  );
}

function validity(months: number): string {
  return months % 12 ? `${months} months` : months === 12 ? 'a year' : `${months / 12} years`;
}

/** The record's fields in one group, each as the scheme asks for it if it goes on the chip. */
function fieldsIn(scheme: Scheme, group: RecordField['group'], { values }: Draft): Asked[] {
  const ccda = scheme.services[0]!;
  return allRecordFields(scheme).flatMap((field): Asked[] => {
    const { path } = field;
    const item = ccda.items.find((candidate) => namedField(ccda, candidate) === path);
    const asked = item ? askedOf(ccda, item) : field;
    const line = /^addressLines\.([23])/.exec(path)?.[1];
    if (field.group !== group || (line && !values[path] && !values[`addressLines.${Number(line) - 1}`]))
      return [];
    if (values.oneName && path === 'forename') return [];
    if (values.oneName && path === 'surname') return [{ ...asked, name: 'Name' }];
    return [values.noFixedAbode && group === 'address' ? { ...asked, required: false } : asked];
  });
}

/** The form, made from the scheme. */
export function HolderFields({ scheme, actions }: { scheme: Scheme; actions?: ReactNode }): ReactNode {
  const bind = useBinding();
  const { draft, purpose } = useDesk();
  const chosen = servicesOf(scheme, draft);
  const [ccda, ...offered] = scheme.services;
  const itemsOf = (service: Service): Asked[] =>
    askedItems(service)
      .filter(
        (item) =>
          !namedField(service, item) &&
          (!item.retired || purpose?.person.details.services[service.id]?.[item.tag]),
      )
      .map((item) => askedOf(service, item));
  const born = parseDate(draft.values.dateOfBirth ?? '');
  const isChild = 'value' in born && isChildIn(scheme, born.value, localDate(new Date()));
  const guardian = fieldsIn(scheme, 'guardian', draft).map((field) => ({
    ...field,
    required: field.path === 'guardian' && isChild && Boolean(scheme.guardianUnder),
  }));
  return (
    <>
      <Panel title={ccda!.name} actions={actions}>
        <Fields
          fields={[...fieldsIn(scheme, 'name', draft), ...itemsOf(ccda!)].sort(
            (a, b) => Number(a.kind === 'flag') - Number(b.kind === 'flag'),
          )}
        />
      </Panel>
      <Panel title="Address">
        <Fields fields={fieldsIn(scheme, 'address', draft)} />
      </Panel>
      {(isChild || guardian.some(({ path }) => bind(path).value || bind(path).error)) && (
        <Panel title="Their parent or guardian">
          <Fields fields={guardian} />
        </Panel>
      )}
      {offered.length > 0 && (
        <Panel title="Services">
          {offered.map((service) => {
            const { id, error } = bind(`services.${service.id}`);
            const ages = agesInWords(service);
            return (
              <div
                key={service.id}
                className="service-choice"
                role="group"
                aria-label={`${service.name} service`}
              >
                {error && <p className="field-error small">{error}</p>}
                <Choice
                  id={id}
                  label={service.name}
                  hint={ages && `For people ${ages}.`}
                  checked={chosen.includes(service)}
                  onChange={(on) => chooseService(service.id, on)}
                />
                {chosen.includes(service) && <Fields fields={itemsOf(service)} />}
              </div>
            );
          })}
        </Panel>
      )}
      {needsNewPin() && <Pin services={chosen} />}
      <Panel title="Contact details and notes">
        <Fields fields={[...fieldsIn(scheme, 'contact', draft), ...fieldsIn(scheme, 'other', draft)]} />
      </Panel>
      {purpose?.kind !== 'edit' && (
        <Panel title="Number and expiry">
          <div className="field-grid">
            <TextField
              label="Card number (optional)"
              inputMode="numeric"
              hint="Leave blank for the scheme’s next number."
              {...bind('cardNumber')}
            />
            <DateField
              label="Expiry date (optional)"
              hint={`Leave blank for ${validity(scheme.validityMonths)} from today.`}
              {...bind('expiry')}
            />
          </div>
        </Panel>
      )}
    </>
  );
}
