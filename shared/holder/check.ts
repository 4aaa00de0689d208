import type { IsoDate } from '../dates';
import { Failure, type FieldProblem } from '../errors';
import type { Parsed } from '../result';
import { needsPin, type Item, type Scheme, type Service } from '../scheme/scheme';
import { listed } from '../words';
import {
  askedItems,
  chosenServices,
  fieldPath,
  HOLDER_FIELDS,
  namedField,
  type Cardholder,
} from './cardholder';
import { parseBirthDate, parseCardNumber, parseExpiry, parseItem, parsePin, parsePostcode } from './parsers';
import { tidy, toCardText } from './text';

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
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** What was typed or filed, by field path, and every problem found in it. */
class Answers {
  readonly problems: FieldProblem[] = [];
  private readonly untaken = new Map<string, unknown>();

  add(field: string, value: unknown): void {
    if (this.untaken.has(field)) this.report(field, `“${field}” is given twice`);
    this.untaken.set(field, value);
  }

  report(field: string, message: string): void {
    this.problems.push({ field, message });
  }

  take(
    field: string,
    name: string,
    parse: (text: string) => Parsed<string>,
    { required = false, fallback = '' } = {},
  ): string | undefined {
    const given = this.untaken.get(field) ?? '';
    this.untaken.delete(field);
    if (typeof given !== 'string' && !Number.isSafeInteger(given)) {
      this.report(field, `${name} must be text, in quotation marks`);
      return undefined;
    }
    const text = tidy(String(given)) || fallback;
    if (!text) {
      if (required)
        this.report(field, `Enter the ${name.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase())}`);
      return undefined;
    }
    const parsed = parse(text);
    if ('value' in parsed) return parsed.value;
    this.report(field, `${name} ${parsed.problem}`);
    return undefined;
  }

  /** Dropping a misspelt field in silence would lose what it holds. */
  reportUntaken(): void {
    for (const field of this.untaken.keys()) {
      const known = HOLDER_FIELDS.some((named) => named.field === field) || field.startsWith('services.');
      this.report(
        field,
        known ? `This scheme has no place for “${field}”` : `“${field}” is not a cardholder field`,
      );
    }
  }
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

/** Turns a form or a cardholder file into clean details, or fails with every problem at once, in form order. */
export function checkHolder(
  scheme: Scheme,
  input: unknown,
  { today, pinOptional, issued }: CheckOptions,
): CheckedHolder {
  if (!isObject(input))
    throw new Failure('bad-cardholder', 'A cardholder must be one JSON object, between { and }.');
  const answers = new Answers();
  const { services, ...fields } = input;
  for (const [field, value] of Object.entries(fields)) answers.add(field, value);
  const holder: Cardholder = { services: readServices(scheme, services ?? {}, answers) };
  const chosen = chosenServices(scheme, holder);
  const respellings: Respelling[] = [];

  for (const service of chosen) {
    for (const item of askedItems(service)) {
      const field = fieldPath(service, item);
      const rules = { required: item.required, fallback: item.default };
      const value = answers.take(field, item.name, parserFor(service, item, today), rules);
      if (value === undefined) continue;
      const named = namedField(service, item);
      if (named) holder[named] = value;
      else (holder.services[service.id] ??= {})[item.tag] = value;
      const onCard = toCardText(value);
      if (onCard !== value) respellings.push({ field, name: item.name, typed: value, onCard });
    }
  }
  const pinUsed = chosen.some(needsPin);
  const pin = answers.take('pin', 'PIN', parsePin, { required: pinUsed && !pinOptional });
  const cardNumber = answers.take('cardNumber', 'Card number', (text) =>
    parseCardNumber(text, scheme.numbers),
  );
  const expiry = answers.take('expiry', 'Expiry date', (text) => parseExpiry(text, issued ? '' : today));
  answers.reportUntaken();

  if (answers.problems.length) {
    throw new Failure('bad-cardholder', 'The cardholder’s details need correcting.', answers.problems);
  }
  return {
    holder: { ...holder, ...(cardNumber && { cardNumber }), ...(expiry && { expiry }) },
    pin: pinUsed ? pin : undefined,
    respellings,
  };
}
