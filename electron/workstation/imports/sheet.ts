import { Failure } from '../../../shared/errors';
import { MAX_SHEET_ROWS } from '../../../shared/ipc/imports/types';
import { counted } from '../../../shared/words';

/** Every row, empty ones too, so that a row's place gives its number. */
export type Sheet = string[][];

export function tooManyRows(name: string): Failure {
  return new Failure(
    'bad-input',
    `${name} is too large: it has more than ${counted(MAX_SHEET_ROWS, 'row')}. Split it.`,
  );
}
