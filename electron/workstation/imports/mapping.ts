// Which column holds what, as a file that can be kept for next month's list or given to a script.
import { existsSync } from 'node:fs';
import * as z from 'zod';
import { Failure } from '../../../shared/errors';
import { listed } from '../../../shared/words';
import { removeWhenFree } from '../../storage/renames';
import { MEGABYTE, readBytes, readJson, writeWhole } from '../../storage/text-file';
import { plainHeading, type Field } from './fields';
import type { Staging } from './staging';

/** `field` is a path or a name, and empty for a column that is not used. */
export type Mapping = { heading: string; field: string }[];

const FORMAT = 'cardwright-columns';
const MAPPING_FILE = z.object({
  format: z.literal(FORMAT),
  version: z.literal(1),
  columns: z.array(z.object({ heading: z.string(), field: z.string() })).max(2000),
});

export function mappingFrom(json: unknown, name: string): Mapping {
  const { data } = MAPPING_FILE.safeParse(json);
  if (data) return data.columns;
  const { format, version } = Object(json) as Record<string, unknown>;
  throw new Failure(
    'bad-input',
    format === FORMAT && Number(version) > 1
      ? `${name} was saved by a newer Cardwright. Update Cardwright to open it.`
      : `${name} is not a file of saved columns. Save one from the Columns tab, or with --save-mapping.`,
  );
}

export function mappingFile({ columns }: Staging): string {
  const saved = columns.flatMap(({ heading, field = '', isUnheaded }) =>
    isUnheaded && !field ? [] : { heading, field },
  );
  return `${JSON.stringify({ format: FORMAT, version: 1, columns: saved }, null, 2)}\n`;
}

export const loadMapping = (path: string): Mapping => mappingFrom(readJson(path), path);
export const saveMapping = (path: string, text: string): void => writeWhole(path, text);

export function requireWritableFile(path: string): void {
  const isNew = !existsSync(path);
  writeWhole(path, isNew ? '' : readBytes(path, MEGABYTE));
  if (isNew) removeWhenFree(path);
}

/** HEADING=FIELD, as it is typed. */
export function mappingEntry(typed: string): Mapping[number] {
  const at = typed.lastIndexOf('=');
  if (at < 1)
    throw new Failure(
      'bad-input',
      `“${typed}” must be a heading and a field, like Geboren=dateOfBirth. Leave the field out to ignore the column.`,
    );
  return { heading: typed.slice(0, at), field: typed.slice(at + 1) };
}

/** With each field as its path. */
export function resolved(mapping: Mapping, fields: Map<string, Field>): Mapping {
  return mapping.map(({ heading, field }) => {
    if (!field.trim() || fields.has(field)) return { heading, field: field.trim() };
    const named = [...fields.values()].filter(({ headings }) => headings.includes(plainHeading(field)));
    if (named.length === 1) return { heading, field: named[0]!.field };
    throw new Failure(
      'bad-input',
      `“${heading}” cannot be read as “${field}”: this scheme’s fields are ${listed([...fields.keys()])}.`,
    );
  });
}

/** Gives the entries that name no column. A heading that is given twice means each of its columns in turn. */
export function applyMapping(staging: Staging, mapping: Mapping): Mapping {
  if (!mapping.length) return [];
  const keyOf = (heading: string): string => plainHeading(heading) || heading.trim();
  const named = new Set<number>();
  const unmatched = resolved(mapping, staging.fields).filter(({ heading, field }) => {
    const placesOf = (wanted: string): number[] =>
      staging.columns.flatMap((column, at) => (keyOf(column.heading) === keyOf(wanted) ? at : []));
    const places = placesOf(heading).length ? placesOf(heading) : placesOf(`Column ${heading}`);
    const fresh = places.filter((at) => !named.has(at));
    for (const at of fresh) staging.map(at, field || undefined);
    if (fresh.length) named.add(fresh[0]!);
    return !places.length;
  });
  // A column that is named for a field takes it from one that was only guessed.
  for (const { columns } of staging.chosen.flatMap(({ tables }) => tables)) {
    const isNamed = (at: number): boolean =>
      named.has(at) || mapping.some(({ heading }) => keyOf(heading) === keyOf(staging.columns[at]!.heading));
    const places = columns.map((column) => staging.columns.indexOf(column));
    const taken = places.filter(isNamed).map((at) => staging.columns[at]!.field);
    for (const at of places)
      if (!isNamed(at) && taken.includes(staging.columns[at]!.field)) staging.map(at, undefined);
  }
  return unmatched;
}

/** For a saved mapping, some of whose columns this month's file may lack. */
export function applySaved(staging: Staging, mapping: Mapping): void {
  const isHere = (heading: string): boolean =>
    staging.headings.some((other) => plainHeading(other) === plainHeading(heading));
  if (!mapping.some(({ heading }) => isHere(heading)))
    throw new Failure('bad-input', `${staging.fileName} has none of the headings that were saved.`);
  staging.absent = applyMapping(staging, mapping).flatMap(({ heading, field }) => (field ? heading : []));
}
