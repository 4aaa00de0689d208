export interface FieldProblem {
  /** The path in a cardholder file, such as `surname` or `services.library.DF01`. */
  field: string;
  message: string;
}

export type FailureCode =
  | 'bad-input'
  | 'bad-cardholder'
  | 'number-used'
  | 'conflict'
  | 'register-offline'
  | 'unanswered'
  | 'upgrade'
  | 'damaged'
  | 'clock'
  | 'no-live-keys'
  | 'token-away'
  | 'token-pin'
  | 'sign-in'
  | 'not-allowed'
  | 'test-card-only'
  | 'no-card'
  | 'busy'
  | 'reader'
  | 'not-desfire'
  | 'random-uid'
  | 'unsuitable-card'
  | 'no-room'
  | 'unknown-card-key'
  | 'other-scheme'
  | 'other-holder'
  | 'others-data'
  | 'card-lost'
  | 'stopped'
  | 'card-fault'
  | 'unexpected';

export type CardAfterFailure = 'unchanged' | 'half-written';

/** A failure whose message is fit to show a clerk. */
export class Failure extends Error {
  /** Set when the failure cut short an operation that writes. */
  cardState?: CardAfterFailure;
  /** Whose card was left half-written. */
  personId?: string;
  /** Set when the line to head office was cut: this card may have been finished after all. */
  cardId?: string;

  constructor(
    readonly code: FailureCode,
    message: string,
    readonly problems: FieldProblem[] = [],
  ) {
    super(message);
  }
}

/** A failure that a form shows beside one field. */
export function fieldFailure(field: string, message: string, code: FailureCode = 'bad-input'): Failure {
  return new Failure(code, `${message}.`, [{ field, message }]);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function asFailure(error: unknown): Failure {
  return error instanceof Failure
    ? error
    : new Failure('unexpected', `Something went wrong: ${messageOf(error)}`);
}

/** A failure as plain data, for IPC and for JSON output. */
export type FailureReport = Pick<
  Failure,
  'code' | 'message' | 'problems' | 'cardState' | 'personId' | 'cardId'
>;

export function reportOf(error: unknown): FailureReport {
  const { code, message, problems, cardState, personId, cardId } = asFailure(error);
  return { code, message, problems, cardState, personId, cardId };
}

export function failureFrom({ code, message, problems, ...state }: FailureReport): Failure {
  return Object.assign(new Failure(code, message, problems), state);
}
