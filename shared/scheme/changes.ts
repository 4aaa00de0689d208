import { chipValue, itemValue, type Cardholder } from '../holder/cardholder';
import type { ReviewedChange } from '../ipc/schemes/types';
import { TEXT_KEYS, TEXTS } from '../paper/texts';
import { wordingOf } from '../paper/wording';
import { listed } from '../words';
import { isPrivate, type Item, type ProviderFile, type Scheme, type Service } from './scheme';
import {
  differences,
  FACE_SETTINGS,
  FIELD_SETTINGS,
  ITEM_SETTINGS,
  SCHEME_SETTINGS,
  SERVICE_SETTINGS,
} from './settings-in-words';

/** Whether a change matters to a card, given the version that the card goes by. */
type Touches = (holder: Cardholder, scheme: Scheme) => boolean;

export interface Change extends Omit<ReviewedChange, 'reach'> {
  touches?: Touches;
  /** Otherwise `confirm` is asked only if the change touches someone. */
  isAlwaysConfirmed?: boolean;
}

const TWO_KINDS = 'Issued cards keep the old one, so terminals will have to know both.';
const NOT_CARRIED = 'Issued cards keep it, but a replacement or renewal will not have it.';
const TO_CORRECT = 'Anyone whose value no longer fits must have it corrected before they get another card.';

export function holding(service: Service, item?: Item): Touches {
  return (holder, { services }) => {
    const own = services.find(({ id }) => id === service.id);
    if (!own || (own !== services[0] && !Object.hasOwn(holder.services, own.id))) return false;
    const ownItem = own.items.find(({ tag }) => tag === item?.tag);
    return !item || Boolean(ownItem && itemValue(holder, own, ownItem));
  };
}

/** Pairs by each likeness in turn, so that a changed identifier shows as that, and not as one gone and one new. */
function paired<T>(
  before: T[],
  after: T[],
  ...likenesses: ((entry: T) => unknown)[]
): { pairs: [T, T][]; gone: T[]; added: T[] } {
  const [gone, added, pairs] = [new Set(before), new Set(after), [] as [T, T][]];
  for (const likeness of likenesses)
    for (const was of gone) {
      const now = [...added].find((entry) => likeness(entry) === likeness(was));
      if (!now) continue;
      pairs.push([was, now]);
      gone.delete(was);
      added.delete(now);
    }
  return { pairs, gone: [...gone], added: [...added] };
}

function isReordered<T>(before: T[], after: T[], pairs: [T, T][]): boolean {
  const successors = new Map(pairs);
  const places = before.flatMap((was) => (successors.has(was) ? after.indexOf(successors.get(was)!) : []));
  return places.some((place, at) => place < (places[at - 1] ?? -1));
}

function itemChanges(service: Service, was: Item, now: Item, where: string): Change[] {
  const holds = holding(service, was);
  const whose =
    (test: (value: string) => boolean): Touches =>
    (holder, scheme) =>
      holds(holder, scheme) && test(chipValue(holder, service, was) ?? '');
  const isOffered = (code: string): boolean => now.choices?.some((choice) => choice.code === code) ?? true;
  const effects: Partial<Record<keyof Item, [Touches, consequence?: string]>> = {
    tag: [
      holds,
      'Terminals must know both tags, and what people have under the old one is not carried to their next card.',
    ],
    format: [holds, `${TWO_KINDS} ${TO_CORRECT}`],
    from: [holds, 'Their next card will have something else in it.'],
    storage: [holds],
    maxLength: [whose((value) => was.format !== 'date' && value.length > now.maxLength), TO_CORRECT],
    choices: [whose((value) => !(was.several ? value.split(',') : [value]).every(isOffered)), TO_CORRECT],
    several: [whose((value) => !now.several && value.includes(',')), TO_CORRECT],
    required: [
      (holder, scheme) => now.required && holding(service)(holder, scheme) && !holds(holder, scheme),
    ],
  };
  return differences(ITEM_SETTINGS, was, now).flatMap(({ key, name, fromTo, what }): Change[] => {
    // That one is for pinsLifted to tell.
    if (key === 'storage' && was.storage === 'pin' && was.tag === now.tag) return [];
    const [touches, consequence] = effects[key] ?? [];
    const caveat =
      key === 'storage' && now.storage === 'pin' ? '. On issued cards it stays free to read' : '';
    const act = `Change “${was.name}” in ${where} (${name} ${fromTo})`;
    return [
      {
        where,
        what: `“${now.name}”. ${what}${caveat}`,
        touches,
        confirm: consequence ? { key: `${key}:${service.id}:${was.tag}`, act, consequence } : undefined,
      },
    ];
  });
}

function fileInWords(file: ProviderFile): string {
  const holds = file.type === 'value' ? `${file.lower} to ${file.upper}` : `${file.size} bytes`;
  return `“${file.name}” (file ${file.id}, ${holds}, ${file.comms})`;
}

function providerFileChanges(was: Service, now: Service): Change[] {
  const { pairs, gone, added } = paired(
    was.files ?? [],
    now.files ?? [],
    ({ id }) => id,
    ({ name }) => name,
  );
  const [where, touches] = [now.name, holding(was)];
  const confirm = (file: ProviderFile, verb: string, consequence: string): Change['confirm'] => ({
    key: `${verb.toLowerCase()}-file:${was.id}:${file.id}`,
    act: `${verb} the provider’s file “${file.name}” in ${where}`,
    consequence,
  });
  return [
    ...gone.map((file) => ({
      where,
      what: `The provider’s file ${fileInWords(file)} is removed`,
      touches,
      confirm: confirm(file, 'Remove', NOT_CARRIED),
    })),
    ...added.map((file) => ({ where, what: `The provider’s file ${fileInWords(file)} is added` })),
    ...pairs
      .filter(([a, b]) => fileInWords(a) !== fileInWords(b))
      .map(([a, b]) => ({
        where,
        what: `The provider’s file ${fileInWords(a)} → ${fileInWords(b)}`,
        ...(fileInWords(a) !== fileInWords({ ...b, name: a.name }) && {
          touches,
          confirm: confirm(a, 'Change', TWO_KINDS),
        }),
      })),
  ];
}

function serviceChanges(was: Service, now: Service): Change[] {
  const where = now.name;
  const consequences: Partial<Record<keyof Service, string | false>> = {
    id: `Records know the service by that name, so it counts as removed. ${NOT_CARRIED}`,
    usid: TWO_KINDS,
    aid: TWO_KINDS,
    key: TWO_KINDS,
    cipher: TWO_KINDS,
    private:
      isPrivate(was) &&
      'Who has it will show on letters, at the service point and in exports to other systems.',
  };
  const settings = differences(SERVICE_SETTINGS, was, now).map(({ key, name, fromTo, what }): Change => {
    const consequence = consequences[key];
    return {
      where,
      what,
      touches: consequence || key === 'label' ? holding(was) : undefined,
      confirm: consequence
        ? { key: `${key}:${was.id}`, act: `Change ${where} (${name} ${fromTo})`, consequence }
        : undefined,
    };
  });
  const { pairs, gone, added } = paired(
    was.items,
    now.items,
    ({ tag }) => tag,
    ({ name }) => name,
  );
  return [
    ...settings,
    ...gone.map((item) => ({
      where,
      what: `“${item.name}” is removed`,
      touches: holding(was, item),
      confirm: {
        key: `remove:${was.id}:${item.tag}`,
        act: `Remove “${item.name}” from ${where}`,
        consequence: NOT_CARRIED,
      },
    })),
    ...added.map((item) => ({ where, what: `${itemInWords(item)} is added` })),
    ...pairs.flatMap(([a, b]) => itemChanges(was, a, b, where)),
    ...(isReordered(was.items, now.items, pairs) ? [{ where, what: 'Its items are in a new order' }] : []),
    ...providerFileChanges(was, now),
  ];
}

function itemInWords({ name, storage }: Item): string {
  return `“${name}” (${storage === 'pin' ? 'behind the PIN' : 'free to read'})`;
}

function generalChanges(before: Scheme, after: Scheme): Change[] {
  const consequences: Partial<Record<keyof Scheme, string | false>> = {
    cardKey: 'Issued cards keep the card key that they have. Blank cards in stock may no longer be taken.',
    checkKey:
      !after.checkKey &&
      'Terminals that use the check key will not know new cards for ours. It cannot be added later.',
  };
  return differences(SCHEME_SETTINGS, before, after).map(({ key, name, fromTo, what }): Change => {
    const consequence = consequences[key];
    const act = `Change the ${name.toLowerCase()} ${fromTo}`;
    return {
      where: 'General',
      what,
      ...(consequence && { touches: () => true, confirm: { key, act, consequence } }),
    };
  });
}

function recordChanges({ fields: before = [] }: Scheme, { fields: after = [] }: Scheme): Change[] {
  const { pairs, gone, added } = paired(before, after, ({ id }) => id);
  const where = 'Record';
  return [
    ...gone.map(({ id, name }) => ({
      where,
      what: `“${name}” is removed`,
      touches: ({ extra }: Cardholder) => Boolean(extra?.[id]),
      confirm: {
        key: `remove-field:${id}`,
        act: `Remove “${name}” from the record`,
        consequence: 'It will no longer be on anyone’s form.',
      },
    })),
    ...added.map(({ name }) => ({ where, what: `“${name}” is added` })),
    ...pairs.flatMap(([was, now]) =>
      differences(FIELD_SETTINGS, was, now).map(({ what }) => ({ where, what: `“${now.name}”. ${what}` })),
    ),
    ...(isReordered(before, after, pairs) ? [{ where, what: 'The fields are in a new order' }] : []),
  ];
}

function paperChanges(before: Scheme, after: Scheme): Change[] {
  // The scheme's name has a line of its own already.
  const renamed = { ...before, name: after.name };
  const wording = (['en', 'cy'] as const).flatMap((language) =>
    TEXT_KEYS.filter(
      (key) =>
        wordingOf(renamed, language, key) !== wordingOf(after, language, key) &&
        (language === 'en' || before.face.texts?.cy?.[key] !== after.face.texts?.cy?.[key]),
    ).map((key) => {
      const text = wordingOf(after, language, key);
      return `${TEXTS[key][0]}${language === 'cy' ? ', in Welsh' : ''}: now ${text ? `“${text}”` : 'blank'}`;
    }),
  );
  const design = differences(FACE_SETTINGS, before.face, after.face).map(({ what }) => what);
  return [...design, ...wording].map((what) => ({ where: 'Card and letters', what }));
}

/** All that differs between two versions, but for PIN items made free, which `pinsLifted` finds. */
export function changesBetween(before: Scheme, after: Scheme): Change[] {
  const { pairs, gone, added } = paired(
    before.services,
    after.services,
    ({ id }) => id,
    ({ name }) => name,
  );
  return [
    ...gone.map((service) => ({
      where: service.name,
      what: 'The service is removed',
      touches: holding(service),
      confirm: { key: `remove:${service.id}`, act: `Remove ${service.name}`, consequence: NOT_CARRIED },
    })),
    ...added.map(({ name, label, items }) => ({
      where: name,
      what: `A new service, labelled “${label}” on the chip${items.length ? `, with ${listed(items.map(itemInWords))}` : ''}`,
    })),
    ...pairs.flatMap(([was, now]) => serviceChanges(was, now)),
    ...generalChanges(before, after),
    ...(isReordered(before.services, after.services, pairs)
      ? [{ where: 'General', what: 'The services are in a new order' }]
      : []),
    ...recordChanges(before, after),
    ...paperChanges(before, after),
  ];
}
