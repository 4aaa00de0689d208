// Fields that edit one place in the draft, and show its problem beside it.
import type { ReactNode } from 'react';
import { capitalised } from '../../shared/words';
import { Choice, SelectField, TextField } from '../components/fields';
import { inputId } from '../components/status';
import { setAt, useEditor, valueAt, type Path } from './store';

interface Props {
  path: Path;
  label: string;
  hint?: string;
  disabled?: boolean;
}

function usePlace(path: Path): { id: string; value: unknown; error?: string } {
  const value = useEditor(({ draft }) => valueAt(draft, path));
  const problem = useEditor(({ problems }) => problems.get(path.join('.')));
  return { id: inputId(path.join('.')), value, error: problem && capitalised(problem) };
}

export const asCode = (text: string): string => text.replace(/\s/g, '').toUpperCase();
export const orNothing = (text: string): string | undefined => text || undefined;

export function Text({
  path,
  tidy = (text) => text,
  ...rest
}: Props & { tidy?(text: string): string | undefined }): ReactNode {
  const { value, ...place } = usePlace(path);
  return (
    <TextField
      {...rest}
      {...place}
      value={(value as string | undefined) ?? ''}
      onChange={(text) => setAt(path, tidy(text), { typed: true })}
    />
  );
}

/** An empty box is held as 0, which no count allows, so it shows as a problem. */
export function Count({ path, digits = 5, ...rest }: Props & { digits?: number }): ReactNode {
  const { value, ...place } = usePlace(path);
  const change = (text: string): void => setAt(path, Number(text.replace(/\D/g, '')), { typed: true });
  return (
    <TextField
      {...rest}
      {...place}
      inputMode="numeric"
      maxLength={digits}
      value={value ? String(value) : ''}
      onChange={change}
    />
  );
}

export function OneOf({
  path,
  options,
  ...rest
}: Props & { options: readonly (readonly [value: string | number, label: string])[] }): ReactNode {
  const { value, ...place } = usePlace(path);
  const change = (chosen: string): void =>
    setAt(path, options.find(([option]) => String(option) === chosen)![0]);
  return (
    <SelectField
      {...rest}
      {...place}
      value={String(value)}
      options={options.map(([option, label]) => [String(option), label])}
      onChange={change}
    />
  );
}

export function Tick({ path, ...rest }: Props): ReactNode {
  const { id, value } = usePlace(path);
  return <Choice {...rest} id={id} checked={Boolean(value)} onChange={(checked) => setAt(path, checked)} />;
}
