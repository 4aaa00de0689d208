// What others have written on one of our cards, and where a change would run into it.
import { fromLittleEndian, hexNumber, type Hex } from '../bytes';
import {
  bytesOf,
  dataOf,
  findApplication,
  findFile,
  type ApplicationImage,
  type CardImage,
  type FileImage,
} from '../card/image';
import { TYPE_NAMES } from '../card/in-words';
import { dateInWords } from '../dates';
import { fieldPath, itemValue, type Cardholder, type NumberedHolder } from '../holder/cardholder';
import { parseItem } from '../holder/parsers';
import { applicationName } from '../inspect/places';
import type { Item, Scheme, Service } from '../scheme/scheme';
import { decodeCitizen, decodeService, type CardItem, type CardService } from './decode';
import { filledItems } from './files';
import { isDamaged } from './free-access';
import { placesIn } from './lists';
import { CCDA_AID, ITSO_AID, ServiceFile } from './profile';
import { shownValue } from './values';

/** What we last wrote. */
export interface Ours {
  scheme: Scheme;
  holder: NumberedHolder;
  image: CardImage;
}

export interface OtherData {
  aid: Hex;
  service: string;
  what: string;
  /** For an item of ours that has been changed: its path in a cardholder file. */
  field?: string;
}

/** Something that the clerk must decide before the card is written. `key` is how they agree to it. */
export type Clash = { key: string; what: string } & (
  | {
      kind: 'item';
      onCard?: string;
      wanted?: string;
      /** What the cardholder file must say for the card's value to stay. */
      keepAs: string;
      isDate: boolean;
    }
  | { kind: 'service'; aid: Hex; holds: string[] }
  | { kind: 'damaged' }
);

const quoted = (value: string | undefined): string => (value === undefined ? 'nothing' : `“${value}”`);

function inWords(item: Item, text: string | undefined): string | undefined {
  return text && item.format === 'date' && /^\d{4}-/.test(text) ? dateInWords(text) : text;
}

/** The item as a terminal would find it. */
function itemIn({ application, items }: CardService, tag: Hex): CardItem | undefined {
  const withTag = items.filter((item) => item.tag === tag);
  return withTag.find(({ file }) => file === placesIn(application).get(tag)) ?? withTag[0];
}

function textOf(holder: Cardholder, service: Service, tag: Hex): string | undefined {
  return filledItems(service, holder).find((item) => item.tag === tag)?.value;
}

function describeFile(file: FileImage, name?: string): string {
  const bytes = bytesOf(file);
  const kind = file.settings ? TYPE_NAMES[file.settings.type] : 'file';
  const balance =
    file.settings?.type === 'value' && bytes ? `, with a balance of ${fromLittleEndian(bytes, 0, 4)}` : '';
  return `${name ?? `A ${kind}`} (file ${hexNumber(file.id)})${balance}`;
}

function itemsOfOthers(
  application: ApplicationImage,
  service: Service,
  holder: Cardholder,
  written?: ApplicationImage,
): Pick<OtherData, 'what' | 'field'>[] {
  const onCard = decodeService(application);
  if (!onCard.freeAccess) return [];
  const changed = service.items.flatMap((item) => {
    const [found, ours] = [itemIn(onCard, item.tag), textOf(holder, service, item.tag)];
    const isUnread = found && dataOf(findFile(application, found.file)) === undefined;
    if (isUnread || found?.value?.text === ours) return [];
    const what = `${item.name} is ${quoted(inWords(item, found?.value?.text))}, where we wrote ${quoted(inWords(item, ours))}`;
    return { what, field: fieldPath(service, item) };
  });
  const added = onCard.items.filter(({ tag }) => tag && !service.items.some((item) => item.tag === tag));
  const label = written && decodeService(written).label;
  const isRelabelled = label && onCard.label && onCard.label !== label;
  return [
    ...(isRelabelled
      ? [{ what: `Its label is ${quoted(onCard.label)}, where we wrote ${quoted(label)}` }]
      : []),
    ...changed,
    ...added.map(({ tag, value }) => ({
      what: `Item ${tag}${value ? `: ${quoted(shownValue(value))}` : ''}`,
    })),
  ];
}

/** In one of our applications, as far as it was read. */
export function othersIn(application: ApplicationImage, { scheme, holder, image }: Ours): OtherData[] {
  const { aid } = application;
  const service = scheme.services.find((candidate) => candidate.aid === aid);
  const [written, indexed] = [
    findApplication(image, aid),
    service ? [...placesIn(application).values()] : [],
  ];
  const files = application.files.flatMap((file) => {
    const [ours, declared] = [findFile(written, file.id), service?.files?.find(({ id }) => id === file.id)];
    if (!ours) return indexed.includes(file.id) ? [] : { what: describeFile(file) };
    const isUsed = declared && file.content.kind !== 'unread' && dataOf(file) !== dataOf(ours);
    return isUsed ? { what: describeFile(file, declared.name) } : [];
  });
  const found = [...(service ? itemsOfOthers(application, service, holder, written) : []), ...files];
  return found.map((other) => ({ aid, service: service?.name ?? 'Directory', ...other }));
}

/** Applications that we did not put there, and ours that have gone. */
export function othersBeside(card: CardImage, { scheme, image }: Ours): OtherData[] {
  const citizen = decodeCitizen(card);
  const strangers = card.applications.filter(({ aid }) => !findApplication(image, aid));
  const gone = scheme.services.filter(
    ({ aid }) => findApplication(image, aid) && !findApplication(card, aid),
  );
  return [
    ...strangers.map(({ aid }) => ({
      aid,
      service: applicationName(aid, citizen),
      what: aid === ITSO_AID ? 'A travel pass' : 'Put there by another provider',
    })),
    ...gone.map(({ aid, name }) => ({ aid, service: name, what: 'It has been taken off the card' })),
  ];
}

/** The items that both sides have changed. `found` is undefined where the service has gone. */
export function itemClashes(
  found: ApplicationImage | undefined,
  service: Service,
  tags: Hex[],
  before: Cardholder,
  after: Cardholder,
): Clash[] {
  const freeAccess = findFile(found, ServiceFile.freeAccess);
  if (dataOf(freeAccess) !== undefined && isDamaged(freeAccess!))
    return [{ kind: 'damaged', key: `services.${service.id}`, what: service.name }];
  return service.items
    .filter(({ tag }) => tags.includes(tag))
    .flatMap((item): Clash[] => {
      const onCard = found && itemIn(decodeService(found), item.tag)?.value?.text;
      const wanted = textOf(after, service, item.tag);
      if (onCard === wanted || onCard === textOf(before, service, item.tag)) return [];
      const canBeTyped = onCard === undefined ? !item.required : 'value' in parseItem(item, onCard);
      return [
        {
          kind: 'item',
          key: fieldPath(service, item),
          what: service.aid === CCDA_AID ? item.name : `${service.name}: ${item.name}`,
          onCard: inWords(item, onCard),
          wanted: inWords(item, wanted),
          isDate: item.format === 'date',
          keepAs: (canBeTyped ? onCard : itemValue(before, service, item)) ?? '',
        },
      ];
    });
}

/** The same, for a change that was cut short: only what has been written since it `began`. */
export function itemClashesSince(
  began: ApplicationImage,
  now: ApplicationImage,
  service: Service,
  tags: Hex[],
  before: Cardholder,
  after: Cardholder,
): Clash[] {
  const [then, since] = [decodeService(began), decodeService(now)];
  // An item that is empty or missing may be one that we were in the middle of writing.
  const rewritten = tags.filter((tag) => {
    const text = itemIn(since, tag)?.value?.text;
    return text && text !== itemIn(then, tag)?.value?.text;
  });
  return itemClashes(now, service, rewritten, before, after).filter(({ kind }) => kind === 'item');
}

export function describeClash(clash: Clash): string {
  if (clash.kind === 'item')
    return `${clash.what} has been ${clash.onCard === undefined ? 'removed from the card' : `changed on the card to ${quoted(clash.onCard)}`}, and would now ${clash.wanted === undefined ? 'be removed' : `become ${quoted(clash.wanted)}`}.`;
  return clash.kind === 'service'
    ? `Removing ${clash.what} would destroy what others have put in it. ${clash.holds.join('. ')}.`
    : `${clash.what} is damaged on the card. Writing it again loses whatever in it cannot be read.`;
}
