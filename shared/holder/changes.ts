import { dateInWords } from '../dates';
import { isPrivate, type Choices, type Scheme } from '../scheme/scheme';
import { askedItems, fieldPath, withoutCard, type Cardholder } from './cardholder';
import { allRecordFields, flattened } from './record-fields';

export interface Change {
  what: string;
  /** Undefined for something added, and `to` for something removed. */
  from?: string;
  to?: string;
}

/** As it is stored: by path, with no words. */
export type Edit = [path: string, from: string | null, to: string | null];

export function editsBetween(before: Cardholder, after: Cardholder): Edit[] {
  const [old, now] = [flattened(withoutCard(before)), flattened(withoutCard(after))];
  return [...new Set([...Object.keys(old), ...Object.keys(now)])]
    .filter((path) => old[path] !== now[path])
    .map((path) => [path, old[path] ?? null, now[path] ?? null]);
}

export interface Described {
  name: string;
  show(value: string): string;
}

export function inWordsOf({ choices }: { choices?: Choices }, isDate: boolean): Described['show'] {
  const nameOf = (code: string): string => choices?.find((choice) => choice.code === code)?.name ?? code;
  return (value) => (isDate ? dateInWords(value) : choices ? value.split(',').map(nameOf).join(', ') : value);
}

/** Every path that the scheme knows, in the order of the form. */
export function describePaths(scheme: Scheme): Map<string, Described> {
  const paths = new Map<string, Described>();
  for (const field of allRecordFields(scheme))
    paths.set(field.path, {
      name: field.name,
      show: field.kind === 'flag' ? () => 'Yes' : inWordsOf(field, field.kind === 'date'),
    });
  scheme.services.forEach((service, at) => {
    if (at) paths.set(`services.${service.id}`, { name: service.name, show: () => 'On the card' });
    for (const item of askedItems(service))
      paths.set(fieldPath(service, item), {
        name: at ? `${service.name}: ${item.name}` : item.name,
        show: inWordsOf(item, item.format === 'date'),
      });
  });
  for (const [path, { name }] of [...paths])
    paths.set(`chipSpelling.${path}`, { name: `${name} on the chip`, show: (value) => value });
  return paths;
}

export function describeEdits(scheme: Scheme, edits: Edit[]): Change[] {
  const paths = describePaths(scheme);
  const order = [...paths.keys()];
  return [...edits]
    .sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))
    .map(([path, ...values]) => {
      const { name = path.replace(/^\w+\./, ''), show = (value: string): string => value } =
        paths.get(path) ?? {};
      const [from, to] = values.map((value) => (value === null ? undefined : show(value)));
      return { what: name, from, to };
    });
}

export function changesBetween(scheme: Scheme, before: Cardholder, after: Cardholder): Change[] {
  return describeEdits(scheme, editsBetween(before, after));
}

/** The paths that may go to other systems, with their names. */
export function sharedPaths(scheme: Scheme): [path: string, name: string][] {
  const kept = [
    'notes',
    'proofs',
    'chipSpelling',
    ...scheme.services.filter(isPrivate).map(({ id }) => `services.${id}`),
  ];
  return [...describePaths(scheme)]
    .filter(([path]) => !kept.some((prefix) => `${path}.`.startsWith(`${prefix}.`)))
    .map(([path, { name }]) => [path, name]);
}
