import { equalBytes, toHex } from '../bytes';
import type { CardImage } from '../card/image';
import { isCitizenAid } from '../citizen/profile';
import type { Scheme } from '../scheme/scheme';
import { counted } from '../words';
import type { Field } from './field';
import { explainCard, type Place } from './tree';

export interface Difference {
  where: string;
  what: string;
  /** Undefined where that side has no such thing. */
  left?: string;
  right?: string;
  personal?: boolean;
}

export interface Comparison {
  differences: Difference[];
  /** What one side or both did not read. It is neither the same nor different. */
  notCompared: string[];
  same: number;
}

type Entries = Map<string, Pick<Field, 'value' | 'personal'>>;

/** Items and records, by name, so that one added item does not make all that follow it differ. */
function entriesOf(fields: Field[], entries: Entries = new Map(), seen = new Map<string, number>()): Entries {
  for (const field of fields) {
    if (field.children?.some((child) => child.children)) entriesOf(field.children.slice(2), entries, seen);
    else {
      const count = (seen.get(field.label) ?? 0) + 1;
      seen.set(field.label, count);
      entries.set(count > 1 ? `${field.label} (${count})` : field.label, field);
    }
  }
  return entries;
}

function compareBytes(left: Place, right: Place, where: string, result: Comparison): void {
  if (!left.bytes || !right.bytes || left.gap || right.gap) {
    if (left.id.includes('/')) result.notCompared.push(`${where}: contents`);
    return;
  }
  const found = result.differences.length;
  const [a, b] = [entriesOf(left.fields), entriesOf(right.fields)];
  for (const what of new Set([...a.keys(), ...b.keys()])) {
    const [one, other] = [a.get(what), b.get(what)];
    if (one?.value === other?.value) result.same++;
    else
      result.differences.push({
        where,
        what,
        left: one?.value,
        right: other?.value,
        personal: one?.personal || other?.personal,
      });
  }
  if (result.differences.length > found || equalBytes(left.bytes, right.bytes)) return;
  // The order of items, a length, or bytes too far in to be quoted.
  const offset = Math.max(
    0,
    left.bytes.findIndex((byte, at) => byte !== right.bytes![at]),
  );
  const quote = ({ bytes }: Place): string => toHex(bytes!.subarray(offset, offset + 8), ' ');
  result.differences.push({
    where,
    what: `Bytes, first at offset ${offset}`,
    left: quote(left),
    right: quote(right),
    personal: true,
  });
}

function comparePlaces(left: Place, right: Place, where: string, result: Comparison): void {
  const [a, b] = [new Map(left.facts), new Map(right.facts)];
  for (const what of new Set([...a.keys(), ...b.keys()])) {
    if (!a.has(what) || !b.has(what)) result.notCompared.push(`${where}: ${what.toLowerCase()}`);
    else if (a.get(what) === b.get(what)) result.same++;
    else result.differences.push({ where, what, left: a.get(what), right: b.get(what) });
  }
  compareBytes(left, right, where, result);

  for (const id of new Set([...left.places, ...right.places].map((place) => place.id))) {
    const [one, other] = [left, right].map(({ places }) => places.find((place) => place.id === id));
    const name = (one ?? other)!.name;
    const inner = left.id === 'card' ? name : `${where}, ${name}`;
    const lacking = one ? right : left;
    if (one && other) comparePlaces(one, other, inner, result);
    else if (lacking.gap || id === 'version') result.notCompared.push(inner);
    else {
      const present = (place?: Place): string | undefined =>
        place && (place.places.length ? `Present, with ${counted(place.places.length, 'file')}` : 'Present');
      result.differences.push({ where, what: name, left: present(one), right: present(other) });
    }
  }
}

export function compareImages(left: CardImage, right: CardImage, schemes: Scheme[]): Comparison {
  const result: Comparison = { differences: [], notCompared: [], same: 0 };
  comparePlaces(explainCard(left, schemes), explainCard(right, schemes), 'Card', result);
  return result;
}

/** The register says nothing of other issuers' applications, or of the chip's own figures. */
export function compareWithRegister(card: CardImage, wanted: CardImage, schemes: Scheme[]): Comparison {
  const applications = card.applications.filter(({ aid }) => isCitizenAid(aid));
  return compareImages({ ...card, version: undefined, freeMemory: undefined, applications }, wanted, schemes);
}
