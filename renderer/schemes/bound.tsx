// Fields that edit one place in the draft, and show its problem beside it.
import { useState, type ReactNode } from 'react';
import { wordsOf } from '../../shared/holder/search-terms';
import type { Choices } from '../../shared/scheme/scheme';
import { capitalised } from '../../shared/words';
import { Choice, SelectField, TextArea, TextField } from '../components/fields';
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
  onChange = (text) => setAt(path, tidy(text), { typed: true }),
  ...rest
}: Props & {
  type?: 'color';
  tidy?(text: string): string | undefined;
  onChange?(text: string): void;
}): ReactNode {
  const { value, ...place } = usePlace(path);
  return <TextField {...rest} {...place} value={(value as string | undefined) ?? ''} onChange={onChange} />;
}

/** An empty box is held as 0, which no count allows, so it shows as a problem. */
export function Count({
  path,
  digits = 5,
  optional,
  ...rest
}: Props & { digits?: number; optional?: boolean }): ReactNode {
  const { value, ...place } = usePlace(path);
  const [typed, setTyped] = useState('');
  const nothing = optional ? undefined : 0;
  const isWhole = (text: string): boolean => /^\d*$/.test(text.trim());
  // What is not a whole number stays as it was typed, so that 10.50 is never taken for 1050.
  const isMistyped = !isWhole(typed) && value === 0;
  const change = (text: string): void => (
    setTyped(text),
    setAt(path, isWhole(text) ? Number(text) || nothing : 0, { typed: true })
  );
  return (
    <TextField
      {...rest}
      {...place}
      inputMode="numeric"
      maxLength={digits}
      error={isMistyped ? 'Enter a whole number, with no point or sign' : place.error}
      value={isMistyped ? typed : value ? String(value) : ''}
      onChange={change}
    />
  );
}

export function OneOf({
  path,
  options,
  ...rest
}: Props & {
  options: readonly (readonly [value: string | number | undefined, label: string])[];
}): ReactNode {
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

/** `otherwise` is what a scheme that does not say is taken to mean. */
export function Tick({ path, otherwise, ...rest }: Props & { otherwise?: boolean }): ReactNode {
  const { id, value = otherwise } = usePlace(path);
  return <Choice {...rest} id={id} checked={Boolean(value)} onChange={(checked) => setAt(path, checked)} />;
}

const asLines = (choices: Choices = []): string =>
  choices.map(({ code, name }) => `${code} = ${name}`).join('\n');

function parseLines(text: string): Choices | undefined {
  const choices = text
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => {
      const [code = '', ...name] = line.split('=');
      return name.length
        ? { code: code.trim(), name: name.join('=').trim() }
        : { code: wordsOf(code).join('-').slice(0, 20), name: code.trim() };
    });
  return choices.length ? choices : undefined;
}

export function ChoiceList({ path, label }: Props): ReactNode {
  const { id, value } = usePlace(path);
  const problem = useEditor(
    ({ problems }) => [...problems].find(([key]) => key.startsWith(path.join('.')))?.[1],
  );
  const [typed, setTyped] = useState('');
  // What is being typed stays as it is, until Undo changes the list under it.
  const text = asLines(parseLines(typed)) === asLines(value as Choices) ? typed : asLines(value as Choices);
  const change = (changed: string): void => (
    setTyped(changed),
    setAt(path, parseLines(changed), { typed: true })
  );
  return (
    <TextArea
      id={id}
      label={label}
      rows={3}
      hint="One to a line, with its code first: L = Large text"
      error={problem && capitalised(problem)}
      value={text}
      onChange={change}
    />
  );
}
