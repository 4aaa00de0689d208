import { Failure, messageOf } from '../../shared/errors';

export const RESTORE_ADVICE =
  'Nothing has been changed. Restore a backup: from the sign-in screen, or with “cardwright restore”.';

/** The register is missing, emptied or unreadable. */
export class DamagedRegister extends Failure {
  constructor(what: string) {
    super('damaged', `${what} ${RESTORE_ADVICE}`);
  }
}

/** A fault of SQLite's in a clerk's words, where there are any. */
export function explainSqlite(error: unknown, path: string): unknown {
  const { code = '' } = error as { code?: string };
  if (
    /CORRUPT|NOTADB|ERR_ENCODING/.test(code) ||
    /not a database|malformed|unsupported file format/.test(messageOf(error))
  )
    return new DamagedRegister(`The register ${path} is damaged, or belongs with other keys.`);
  if (code === 'SQLITE_FULL' || code === 'SQLITE_IOERR_WRITE')
    return new Failure(
      'bad-input',
      `Cannot save to the register: the disk is ${code === 'SQLITE_FULL' ? 'full' : 'full or failing'}. Free some space, and try again.`,
    );
  if (code.startsWith('SQLITE_BUSY'))
    return new Failure('busy', 'Another program is using the register. Try again in a moment.');
  return error;
}
