import { fromHex } from '../../../shared/bytes';
import { reportOf, type FailureReport } from '../../../shared/errors';
import { openSqlite, requireSoundFile } from '../../register/sqlite';

// The process that checks the copy of the register from which head office makes a backup.

process.once('message', async ({ path, key }: { path: string; key: string }) => {
  let failure: FailureReport | undefined;
  try {
    const db = await openSqlite(path, fromHex(key), { mustExist: true });
    await requireSoundFile(db).finally(() => db.destroy());
  } catch (error) {
    failure = reportOf(error);
  }
  process.send!({ failure }, () => process.disconnect());
});
