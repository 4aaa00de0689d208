import type { IsoDate } from '../dates';
import { Failure, type FieldProblem } from '../errors';
import type { Parsed } from '../result';
import { needsPin, type Item, type Scheme, type Service } from '../scheme/scheme';
import { listed } from '../words';
import { Answers, isObject } from './answers';
import {
  askedItems,
  chipValue,
  chosenServices,
  fieldPath,
  isYoungerThan,
  itemValue,
  namedField,
  personalItems,
  withoutCard,
  type Cardholder,
} from './cardholder';
import { garblingOf } from './garbled';
import {
  parseBirthDate,
  parseCardNumber,
  parseExpiry,
  parseItem,
  parseLine,
  parsePin,
  parsePostcode,
} from './parsers';
import { allRecordFields, flattened, offChipFields, type RecordField } from './record-fields';
import { needsRespelling, toCardText } from './text';

export interface Respelling {
  field: string;
  name: string;
  typed: string;
  onCard: string;
}

export interface CheckedHolder {
  holder: Cardholder;
  /** Present only where a chosen service has an item behind it. */
  pin?: string;
  respellings: Respelling[];
}

export interface CheckOptions {
  today: IsoDate;
  /** Costing a card needs no PIN. */
  pinOptional?: boolean;
  /** For a card that exists, whose expiry may have passed. */
  issued?: boolean;
  /** Their record. What it has already is not judged again. */
  before?: Cardholder;
}

/** Files the items of each service named in the input, and returns those services, empty. */
function readServices(scheme: Scheme, input: unknown, answers: Answers): Cardholder['services'] {
  const services: Cardholder['services'] = {};
  if (!isObject(input)) {
    answers.report('services', 'Services must be written like { "library": { "DF01": "L0042" } }');
    return services;
  }
  for (const [key, items] of Object.entries(input)) {
    const service = scheme.services.find(({ id }) => id === key.trim().toLowerCase());
    if (!service) {
      const offered = listed(scheme.services.slice(1).map(({ id }) => id)) || 'none';
      answers.report(`services.${key}`, `This scheme has no service “${key}”; it offers ${offered}`);
    } else if (!isObject(items)) {
      answers.report(`services.${service.id}`, `${service.name} must list its items by tag, or be {}`);
    } else {
      if (service !== scheme.services[0]) services[service.id] = {};
      for (const [tag, value] of Object.entries(items)) {
        answers.add(`services.${service.id}.${tag.trim().toUpperCase()}`, value);
      }
    }
  }
  return services;
}

function parserFor(service: Service, item: Item, today: IsoDate): (text: string) => Parsed<string> {
  const field = namedField(service, item);
  if (field === 'postcode') return parsePostcode;
  if (field === 'dateOfBirth') return (text) => parseBirthDate(text, today);
  return (text) => parseItem(item, text);
}

const NAME_OR_ADDRESS = /^(title|forename|surname|houseNumber|addressLines|town|guardian$)/;

/** Letters that were lost before the text got here would go on the chip, and on the card's face, as they are. */
function ungarbled(path: string, text: string, parse: (text: string) => Parsed<string>): Parsed<string> {
  const problem = path !== 'notes' && garblingOf(text, NAME_OR_ADDRESS.test(path));
  return problem ? { problem } : parse(text);
}

function readFields(fields: Record<string, unknown>, answers: Answers): void {
  const { addressLines, extra, chipSpelling, proofs, ...rest } = fields;
  for (const [field, value] of Object.entries(rest)) {
    const isFlag = typeof value === 'boolean' && (field === 'oneName' || field === 'noFixedAbode');
    answers.add(field, isFlag ? (value ? 'yes' : '') : value);
  }
  if (proofs) answers.add('proofs', Array.isArray(proofs) ? proofs.join() : proofs);
  answers.addAll('addressLines', addressLines, '["High Street"]');
  answers.addAll('extra', extra, '{ "school": "Example Primary" }');
  answers.addAll('chipSpelling', chipSpelling, '{ "forename": "Muhammad" }');
}

function takeField(holder: Cardholder, field: RecordField, answers: Answers, today: IsoDate): void {
  const { path, name, kind, required } = field;
  const parse = (text: string): Parsed<string> => field.parse(text, today);
  const value = answers.take(path, name, (text) => ungarbled(path, text, parse), {
    required,
    isChoice: Boolean(field.choices),
    keepsLines: kind === 'notes',
  });
  if (value === undefined) return;
  const [first, id] = path.split('.') as [string, string?];
  if (first === 'addressLines') (holder.addressLines ??= []).push(value);
  else if (id) (holder.extra ??= {})[id] = value;
  else
    Object.assign(holder, { [path]: kind === 'flag' ? true : kind === 'several' ? value.split(',') : value });
}

/** Whether it must be given, and what to say to someone who has none. */
function needOf(
  holder: Cardholder,
  field: string,
  item: Item,
  answers: Answers,
): { required: boolean; otherwise?: string } {
  if (field === 'forename' || field === 'surname') {
    const hasOther = field === 'surname' ? holder.forename : answers.has('surname');
    const otherwise = hasOther ? ', or say that they have only one name (“oneName” in a file)' : undefined;
    return { required: item.required && !(holder.oneName && field === 'forename'), otherwise };
  }
  return {
    required: item.required && !(holder.noFixedAbode && (field === 'houseNumber' || field === 'postcode')),
  };
}

function takeItem(holder: Cardholder, service: Service, item: Item, answers: Answers, today: IsoDate): void {
  const field = fieldPath(service, item);
  const isSpelt = answers.has(`chipSpelling.${field}`);
  const parse = (text: string): Parsed<string> =>
    isSpelt && needsRespelling(text) ? parseLine(text, 200) : parserFor(service, item, today)(text);
  const { required, otherwise } = needOf(holder, field, item, answers);
  const value = answers.take(field, item.name, (text) => ungarbled(field, text, parse), {
    required,
    otherwise,
    isChoice: Boolean(item.choices),
    fallback: item.default,
  });
  if (value === undefined) return;
  const named = namedField(service, item);
  if (named) holder[named] = value;
  else (holder.services[service.id] ??= {})[item.tag] = value;
}

/** Gives the items that the chip spells otherwise, and keeps any spelling that was given for one of them. */
function spell(holder: Cardholder, chosen: Service[], answers: Answers): Respelling[] {
  const respellings: Respelling[] = [];
  for (const service of chosen) {
    for (const item of personalItems(service)) {
      const [field, typed] = [fieldPath(service, item), itemValue(holder, service, item)];
      const parse = (text: string): Parsed<string> =>
        needsRespelling(text)
          ? { problem: 'must be in plain English letters' }
          : parseItem(item, toCardText(text));
      if (typed && needsRespelling(typed)) {
        const spelling = answers.take(`chipSpelling.${field}`, `${item.name} on the chip`, parse);
        if (spelling) (holder.chipSpelling ??= {})[field] = spelling;
      }
      const onCard = chipValue(holder, service, item);
      if (typed && onCard !== typed) respellings.push({ field, name: item.name, typed, onCard: onCard! });
      const fit =
        item.from &&
        (onCard ? parseItem(item, onCard) : item.required && { problem: `is needed for ${service.name}` });
      if (fit && 'problem' in fit)
        answers.report(field === 'addressLines' ? 'addressLines.0' : field, `${item.name} ${fit.problem}`);
    }
  }
  answers.takeAll('chipSpelling.');
  return respellings;
}

function checkAges(
  scheme: Scheme,
  holder: Cardholder,
  answers: Answers,
  { today, before }: CheckOptions,
): void {
  const { dateOfBirth } = holder;
  for (const { id, name, youngest, oldest } of chosenServices(scheme, holder).slice(1)) {
    if (!(youngest ?? oldest)) continue;
    const qualifies = (born?: IsoDate): boolean =>
      Boolean(born) &&
      !isYoungerThan(youngest ?? 0, born, today) &&
      (!oldest || isYoungerThan(oldest + 1, born, today));
    // Someone who has outgrown it keeps it. Someone who had it by a wrong date of birth does not.
    if (qualifies(dateOfBirth) || (before?.services[id] && !qualifies(before.dateOfBirth))) continue;
    if (dateOfBirth)
      answers.report(`services.${id}`, `${name} is for people ${agesInWords({ youngest, oldest })}`);
    if (!dateOfBirth && !answers.problems.some(({ field }) => field === 'dateOfBirth'))
      answers.report('dateOfBirth', `Enter the date of birth: ${name} has an age limit`);
  }
  const hadNone = before && !before.guardian && before.dateOfBirth === dateOfBirth;
  if (
    scheme.guardianUnder &&
    isYoungerThan(scheme.guardianUnder, dateOfBirth, today) &&
    !holder.guardian &&
    !hadNone
  )
    answers.report('guardian', `Enter a parent or guardian: they are under ${scheme.guardianUnder}`);
}

export function agesInWords({ youngest, oldest }: Pick<Service, 'youngest' | 'oldest'>): string | undefined {
  if (youngest && oldest) return `aged ${youngest} to ${oldest}`;
  return youngest ? `aged ${youngest} or over` : oldest ? `aged ${oldest} or under` : undefined;
}

/** Turns a form or a cardholder file into clean details, or fails with every problem at once, in form order. */
export function checkHolder(scheme: Scheme, input: unknown, options: CheckOptions): CheckedHolder {
  const { today, pinOptional, issued, before } = options;
  if (!isObject(input))
    throw new Failure('bad-cardholder', 'A cardholder must be one JSON object, between { and }.');
  const answers = new Answers(before && flattened(withoutCard(before)));
  const { services, ...fields } = input;
  readFields(fields, answers);
  const holder: Cardholder = { services: readServices(scheme, services ?? {}, answers) };
  const chosen = chosenServices(scheme, holder);

  const offChip = offChipFields(scheme).filter(({ path, required }) => required || answers.names(path));
  for (const field of offChip) if (field.kind === 'flag') takeField(holder, field, answers, today);
  if (answers.has('forename') && answers.has('surname')) delete holder.oneName;
  if (holder.oneName && answers.has('forename')) {
    answers.move('forename', 'surname');
    answers.move('chipSpelling.forename', 'chipSpelling.surname');
  }
  for (const service of chosen)
    for (const item of askedItems(service)) takeItem(holder, service, item, answers, today);
  for (const field of offChip) if (field.kind !== 'flag') takeField(holder, field, answers, today);
  // A field that the scheme has dropped stays with those who have it.
  for (const [id, value] of answers.takeAll('extra.')) {
    if (value && value === before?.extra?.[id]) (holder.extra ??= {})[id] = value as string;
    else if (value) answers.report(`extra.${id}`, `This scheme has no field “${id}”`);
  }
  const respellings = spell(holder, chosen, answers);
  checkAges(scheme, holder, answers, options);

  const pinUsed = chosen.some(needsPin);
  const pin = answers.take('pin', 'PIN', parsePin, { required: pinUsed && !pinOptional });
  const cardNumber = answers.take('cardNumber', 'Card number', (text) =>
    parseCardNumber(text, scheme.numbers),
  );
  const expiry = answers.take('expiry', 'Expiry date', (text) => parseExpiry(text, issued ? '' : today));
  answers.reportUntaken();

  if (answers.problems.length) {
    const order = allRecordFields(scheme).map(({ path }) => path);
    const place = ({ field }: FieldProblem): number =>
      order.includes(field) ? order.indexOf(field) : order.length;
    throw new Failure(
      'bad-cardholder',
      'The cardholder’s details need correcting.',
      answers.problems.sort((a, b) => place(a) - place(b)),
    );
  }
  if (cardNumber) holder.cardNumber = cardNumber;
  if (expiry) holder.expiry = expiry;
  return {
    holder,
    pin: pinUsed ? pin : undefined,
    respellings,
  };
}
