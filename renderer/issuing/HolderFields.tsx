import type { ReactNode } from 'react';
import { askedItems, fieldPath } from '../../shared/holder/cardholder';
import { needsPin, type Scheme, type Service } from '../../shared/scheme/scheme';
import { listed } from '../../shared/words';
import { Choice, DateField, TextField } from '../components/fields';
import { Panel } from '../components/layout';
import { inputId } from '../components/status';
import { servicesOf } from './draft';
import { chooseService, setValues, useDesk } from './store';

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

function Items({ service }: { service: Service }): ReactNode {
  const bind = useBinding();
  return (
    <div className="field-grid">
      {askedItems(service).map((item) => {
        const field = fieldPath(service, item);
        const label = item.required || item.default ? item.name : `${item.name} (optional)`;
        const hint = item.default && `Left blank, it will be “${item.default}”.`;
        if (item.format === 'date')
          return <DateField key={field} label={label} hint={hint} {...bind(field)} />;
        return (
          <TextField
            key={field}
            label={label}
            hint={hint}
            inputMode={item.format === 'bcd' ? 'numeric' : undefined}
            {...bind(field)}
          />
        );
      })}
    </div>
  );
}

function Pin({ services }: { services: Service[] }): ReactNode {
  const bind = useBinding();
  const keepsPin = useDesk(({ purpose }) => purpose?.kind === 'amend' && purpose.hasPin);
  const guarded = services.flatMap(({ items }) =>
    items.filter(({ storage }) => storage === 'pin').map(({ name }) => name.toLowerCase()),
  );
  return (
    <Panel title="PIN">
      <p className="muted small">
        The cardholder chooses 4 to 12 digits. Without them nobody can read the {listed(guarded, 'or')}.
        {keepsPin && ' Leave both blank to keep the PIN that they have.'}
      </p>
      <div className="field-grid">
        <TextField label="PIN" type="password" inputMode="numeric" {...bind('pin')} />
        <TextField label="PIN again" type="password" inputMode="numeric" {...bind('pinAgain')} />
      </div>
    </Panel>
  );
}

function validity(months: number): string {
  return months % 12 ? `${months} months` : months === 12 ? 'a year' : `${months / 12} years`;
}

/** The form, made from the scheme. */
export function HolderFields({ scheme, actions }: { scheme: Scheme; actions?: ReactNode }): ReactNode {
  const bind = useBinding();
  const chosen = servicesOf(
    scheme,
    useDesk((state) => state.draft),
  );
  const isAmending = useDesk(({ purpose }) => purpose?.kind === 'amend');
  const [ccda, ...offered] = scheme.services;
  return (
    <>
      <Panel title={ccda!.name} actions={actions}>
        <Items service={ccda!} />
      </Panel>
      {offered.length > 0 && (
        <Panel title="Services">
          {offered.map((service) => (
            <div
              key={service.id}
              className="service-choice"
              role="group"
              aria-label={`${service.name} service`}
            >
              <Choice
                label={service.name}
                checked={chosen.includes(service)}
                onChange={(on) => chooseService(service.id, on)}
              />
              {chosen.includes(service) && <Items service={service} />}
            </div>
          ))}
        </Panel>
      )}
      {chosen.some(needsPin) && <Pin services={chosen} />}
      {!isAmending && (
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
