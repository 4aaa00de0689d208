// A file that says only part of what is known about someone, laid over their record.
import type { Scheme } from '../scheme/scheme';
import { isObject } from './answers';
import { withoutCard, type Cardholder } from './cardholder';
import { offChipFields } from './record-fields';

/** Null takes a member away. */
function merged(old: Record<string, unknown> | undefined, given: unknown, depth: number): unknown {
  if (given === undefined) return old;
  if (!isObject(given)) return given;
  const all = new Map(Object.entries(old ?? {}));
  for (const [typed, value] of Object.entries(given)) {
    const key = [...all.keys()].find((known) => known.toLowerCase() === typed.trim().toLowerCase()) ?? typed;
    if (value === null) all.delete(key);
    else all.set(key, depth > 1 ? merged(all.get(key) as typeof old, value, depth - 1) : value);
  }
  return Object.fromEntries(all);
}

/** What `input` leaves out is taken from the record: all of it, or only what is off the chip. */
export function overRecord(
  scheme: Scheme,
  details: Cardholder,
  input: unknown,
  keeps: 'everything' | 'off-chip',
): unknown {
  if (!isObject(input)) return input;
  const offChip = offChipFields(scheme).map(({ path }) => path.split('.')[0]);
  const kept = Object.entries(withoutCard(details)).filter(
    ([key]) => keeps === 'everything' || offChip.includes(key),
  );
  const whole: Record<string, unknown> = {
    ...Object.fromEntries(kept),
    ...input,
    extra: merged(details.extra, input.extra, 1),
    services: keeps === 'everything' ? merged(details.services, input.services, 2) : input.services,
  };
  // A spelling goes with the text that it spells.
  const at = (root: unknown, path: string): unknown =>
    path.split('.').reduce((value, key) => (isObject(value) ? value[key] : undefined), root);
  const spellings = Object.entries(details.chipSpelling ?? {}).filter(
    ([path]) => String(at(whole, path)) === String(at(details, path)),
  );
  return { ...whole, chipSpelling: merged(Object.fromEntries(spellings), input.chipSpelling, 1) };
}

/** The record without the services and items that this scheme lacks. */
export function withinScheme(scheme: Scheme, details: Cardholder): Cardholder {
  const services = scheme.services.flatMap(({ id, items }) => {
    const held = details.services[id];
    return held
      ? [
          [
            id,
            Object.fromEntries(
              Object.entries(held).filter(([tag]) => items.some((item) => item.tag === tag)),
            ),
          ],
        ]
      : [];
  });
  return { ...details, services: Object.fromEntries(services) as Cardholder['services'] };
}
