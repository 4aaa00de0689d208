import { Failure, messageOf } from '../../../shared/errors';

const GIVE_IT_AGAIN =
  'An administrator must give it again, under Settings, Keys, or with “cardwright keys token”.';

export function unavailable(message: string): Failure {
  return new Failure('token-away', message);
}

export function notConnected(label: string): Failure {
  return unavailable(
    `Some keys are in the token “${label}”, which this computer has not been told how to reach. An administrator must connect it, under Settings, Keys, or with “cardwright keys token”.`,
  );
}

export function pinNeeded(label: string): Failure {
  return new Failure(
    'token-pin',
    `The token “${label}” refused its PIN, which will not be tried again. ${GIVE_IT_AGAIN}`,
  );
}

export function lastTryKept(label: string): Failure {
  return new Failure(
    'token-pin',
    `The token “${label}” will lock after one more wrong PIN, so the saved PIN has not been tried. ${GIVE_IT_AGAIN}`,
  );
}

/** The token has judged the PIN, and may be counting. */
export class PinRefused extends Failure {
  constructor(
    message: string,
    readonly isWrongPin = false,
  ) {
    super('token-pin', message);
  }
}

/** A module's own errors are names such as CKR_DEVICE_REMOVED, which its supplier will know. */
export function tokenFault(label: string, error: unknown): Failure {
  if (error instanceof Failure) return error;
  return unavailable(
    `The token “${label}” did not do as it was asked (${messageOf(error)}). Check that it is connected and working.`,
  );
}

export function isTokenFailure(error: unknown): error is Failure {
  return error instanceof Failure && (error.code === 'token-away' || error.code === 'token-pin');
}

/** For work that can go on without the keys that are in a token. */
export function unlessTokenFails<T, Otherwise>(
  work: () => T,
  otherwise: (failure: Failure) => Otherwise,
): T | Otherwise {
  try {
    return work();
  } catch (error) {
    if (isTokenFailure(error)) return otherwise(error);
    throw error;
  }
}
