import { hexNumber } from '../../shared/bytes';
import { commandName } from '../../shared/card/commands';
import { describeStatusWord, DESFIRE_SW1, Status } from '../../shared/card/status';
import { Failure } from '../../shared/errors';

/** The card, or the reader on its behalf, answered with something other than success. */
export class StatusError extends Failure {
  constructor(
    readonly ins: number,
    readonly statusWord: number,
  ) {
    const command = commandName(ins) ?? `command ${hexNumber(ins)}`;
    super(
      'card-fault',
      `The card refused ${command}: ${describeStatusWord(statusWord)} (${hexNumber(statusWord, 4)}).`,
    );
  }

  /** Undefined when the answer came from the reader or the ISO layer. */
  get status(): number | undefined {
    return this.statusWord >> 8 === DESFIRE_SW1 ? this.statusWord & 0xff : undefined;
  }
}

/** The card reported success, but its reply cannot be believed. */
export class ProtocolError extends Failure {
  constructor(what: string) {
    super('card-fault', `The card’s reply cannot be trusted: ${what}.`);
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof StatusError && error.status !== undefined && statuses.includes(error.status);
}

/** Chips differ in which of these two they send. */
export function isAccessRefused(error: unknown): boolean {
  return hasStatus(error, Status.permissionDenied, Status.authenticationError);
}

/** The card is still there and talking; it just would not do this. */
export function isCardFault(error: unknown): error is StatusError | ProtocolError {
  return error instanceof StatusError || error instanceof ProtocolError;
}
