import type { FieldProblem } from '../errors';
import type { Parsed } from '../result';
import { ADDRESS_LINES } from './record-fields';
import { tidy } from './text';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

interface Rules {
  required?: boolean;
  fallback?: string;
  keepsLines?: boolean;
  isChoice?: boolean;
  /** Follows "Enter the …". */
  otherwise?: string;
}

/** What was typed or filed, by field path, and every problem found in it. */
export class Answers {
  readonly problems: FieldProblem[] = [];
  private readonly untaken = new Map<string, unknown>();

  /** What is `stored` already is taken as it is, though today's rules might refuse it. */
  constructor(readonly stored: Record<string, string> = {}) {}

  add(field: string, value: unknown): void {
    if (this.untaken.has(field)) this.report(field, `“${field}” is given twice`);
    this.untaken.set(field, value);
  }

  /** Spreads a list or an object over paths beneath `field`. */
  addAll(field: string, values: unknown, example: string): void {
    const isRight = example.startsWith('[') ? Array.isArray(values) : isObject(values);
    if (isRight)
      for (const [key, value] of Object.entries(values as object)) this.add(`${field}.${key}`, value);
    else if (values) this.report(field, `“${field}” must be written like ${example}`);
  }

  report(field: string, message: string): void {
    this.problems.push({ field, message });
  }

  names(field: string): boolean {
    return this.untaken.has(field);
  }

  has(field: string): boolean {
    return Boolean(tidy(String(this.untaken.get(field) ?? '')));
  }

  move(from: string, to: string): void {
    if (this.has(from)) this.untaken.set(to, this.untaken.get(from));
    this.untaken.delete(from);
  }

  take(
    field: string,
    name: string,
    parse: (text: string) => Parsed<string>,
    rules: Rules = {},
  ): string | undefined {
    const given = this.untaken.get(field) ?? '';
    this.untaken.delete(field);
    if (typeof given !== 'string' && !Number.isSafeInteger(given)) {
      this.report(field, `${name} must be text, in quotation marks`);
      return undefined;
    }
    const text =
      (rules.keepsLines
        ? String(given)
            .split(/\r\n?|\n/)
            .map(tidy)
            .join('\n')
            .trim()
        : tidy(String(given))) || rules.fallback;
    if (!text) {
      const what = name.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());
      if (rules.required)
        this.report(field, `${rules.isChoice ? 'Choose' : 'Enter'} the ${what}${rules.otherwise ?? ''}`);
      return undefined;
    }
    if (text === this.stored[field]) return text;
    const parsed = parse(text);
    if ('value' in parsed) return parsed.value || undefined;
    this.report(field, `${name} ${parsed.problem}`);
    return undefined;
  }

  takeAll(prefix: string): [key: string, value: unknown][] {
    const found = [...this.untaken].filter(([field]) => field.startsWith(prefix));
    for (const [field] of found) this.untaken.delete(field);
    return found.map(([field, value]) => [field.slice(prefix.length), value]);
  }

  /** Dropping a misspelt field in silence would lose what it holds. */
  reportUntaken(): void {
    for (const field of this.untaken.keys()) {
      const message = field.startsWith('addressLines.')
        ? `An address can have ${ADDRESS_LINES} lines, besides its town and postcode`
        : field.startsWith('services.')
          ? `This scheme has no place for “${field}”`
          : `“${field}” is not a cardholder field`;
      this.report(field, message);
    }
  }
}
