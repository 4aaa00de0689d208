import './fields.css';
import { useId, type InputHTMLAttributes, type ReactNode, type SelectHTMLAttributes } from 'react';
import { Explained } from './Explained';

interface Labelled {
  label: string;
  hint?: ReactNode;
  error?: string;
}

/** Above its field, where it is read before the answer is changed. */
function Problem({ id, error }: { id: string; error?: string }): ReactNode {
  if (!error) return null;
  return (
    <p id={`${id}-error`} className="field-error small">
      <span className="visually-hidden">Error: </span>
      {error}
    </p>
  );
}

function Hint({ id, hint }: { id: string; hint?: ReactNode }): ReactNode {
  return (
    <div id={`${id}-notes`} className="field-notes">
      {hint && (
        <p className="muted">{typeof hint === 'string' ? <Explained inForm>{hint}</Explained> : hint}</p>
      )}
    </div>
  );
}

function describedBy(id: string, error?: string): { 'aria-describedby': string; 'aria-invalid': boolean } {
  return { 'aria-describedby': `${error ? `${id}-error ` : ''}${id}-notes`, 'aria-invalid': Boolean(error) };
}

type TextProps = Labelled &
  Omit<InputHTMLAttributes<HTMLInputElement>, 'onChange' | 'value'> & {
    value: string;
    onChange(value: string): void;
  };

/** Autofill stays off: it would offer one citizen's details for the next. */
export function TextField({ label, hint, error, onChange, id: givenId, ...rest }: TextProps): ReactNode {
  const ownId = useId();
  const id = givenId ?? ownId;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <Problem id={id} error={error} />
      <input
        id={id}
        autoComplete="off"
        maxLength={1000}
        {...describedBy(id, error)}
        onChange={(event) => onChange(event.target.value)}
        {...rest}
      />
      <Hint id={id} hint={hint} />
    </div>
  );
}

export function TextArea({
  label,
  hint,
  error,
  value,
  onChange,
  rows = 8,
  id: givenId,
}: Labelled & { id?: string; rows?: number; value: string; onChange(value: string): void }): ReactNode {
  const ownId = useId();
  const id = givenId ?? ownId;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <Problem id={id} error={error} />
      <textarea
        id={id}
        rows={rows}
        value={value}
        {...describedBy(id, error)}
        onChange={(event) => onChange(event.target.value)}
      />
      <Hint id={id} hint={hint} />
    </div>
  );
}

const DATE_PARTS = ['Day', 'Month', 'Year'];

/** The value is day/month/year as typed, or empty. A whole date pasted into any box fills all three. */
export function DateField({
  id,
  label,
  hint,
  error,
  value,
  onChange,
}: Labelled & { id: string; value: string; onChange(value: string): void }): ReactNode {
  const parts = DATE_PARTS.map((_, at) => value.split('/')[at] ?? '');
  const change = (at: number, text: string): void => {
    const pasted = text.trim().split(/[\s/.-]+/);
    const whole = pasted[0]?.length === 4 ? [...pasted].reverse() : pasted;
    const next = pasted.length === 3 ? whole : parts.with(at, text.replace(/[\s/.-]/g, ''));
    onChange(next.some(Boolean) ? next.join('/') : '');
  };
  return (
    <fieldset className="field" aria-describedby={describedBy(id, error)['aria-describedby']}>
      <legend>{label}</legend>
      <Problem id={id} error={error} />
      <div className="date-parts">
        {DATE_PARTS.map((name, at) => (
          <label key={name}>
            <span>{name}</span>
            <input
              id={at ? undefined : id}
              inputMode="numeric"
              autoComplete="off"
              maxLength={30}
              aria-invalid={Boolean(error)}
              value={parts[at]}
              onChange={(event) => change(at, event.target.value)}
            />
          </label>
        ))}
      </div>
      <Hint id={id} hint={hint} />
    </fieldset>
  );
}

type SelectProps<T> = Labelled &
  Omit<SelectHTMLAttributes<HTMLSelectElement>, 'onChange' | 'value'> & {
    value: T;
    options: readonly (readonly [value: NoInfer<T>, label: string])[];
    onChange(value: NoInfer<T>): void;
    inline?: boolean;
  };

export function SelectField<T extends string>({
  label,
  hint,
  error,
  options,
  onChange,
  inline,
  id: givenId,
  ...rest
}: SelectProps<T>): ReactNode {
  const ownId = useId();
  const id = givenId ?? ownId;
  return (
    <div className={inline ? 'field field-inline' : 'field'}>
      <label htmlFor={id}>{label}</label>
      <Problem id={id} error={error} />
      <select
        id={id}
        {...describedBy(id, error)}
        onChange={(event) => onChange(event.target.value as T)}
        {...rest}
      >
        {options.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
      <Hint id={id} hint={hint} />
    </div>
  );
}

interface ChoiceProps extends Omit<Labelled, 'error'> {
  id?: string;
  checked: boolean;
  disabled?: boolean;
  /** Makes it a radio button of this group. */
  group?: string;
  onChange(checked: boolean): void;
}

export function Choice({ label, hint, group, onChange, id: givenId, ...rest }: ChoiceProps): ReactNode {
  const ownId = useId();
  const id = givenId ?? ownId;
  return (
    <div className="choice">
      <input
        id={id}
        type={group ? 'radio' : 'checkbox'}
        name={group}
        aria-describedby={`${id}-notes`}
        onChange={(event) => onChange(event.target.checked)}
        {...rest}
      />
      <label htmlFor={id}>{label}</label>
      <Hint id={id} hint={hint} />
    </div>
  );
}

/** The value is the ticked codes, joined by commas. */
export function SeveralField({
  id,
  label,
  hint,
  error,
  options,
  value,
  onChange,
}: Labelled & {
  id: string;
  options: [code: string, name: string][];
  value: string;
  onChange(value: string): void;
}): ReactNode {
  const ticked = value.split(',');
  const tick = (code: string, on: boolean): void =>
    onChange(
      options.flatMap(([other]) => ((other === code ? on : ticked.includes(other)) ? other : [])).join(),
    );
  return (
    <fieldset className="field field-wide" aria-describedby={describedBy(id, error)['aria-describedby']}>
      <legend>{label}</legend>
      <Problem id={id} error={error} />
      <div className="several">
        {options.map(([code, name], at) => (
          <Choice
            key={code}
            id={at ? undefined : id}
            label={name}
            checked={ticked.includes(code)}
            onChange={(on) => tick(code, on)}
          />
        ))}
      </div>
      <Hint id={id} hint={hint} />
    </fieldset>
  );
}
