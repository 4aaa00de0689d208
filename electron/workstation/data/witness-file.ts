import { existsSync } from 'node:fs';
import * as z from 'zod';
import { fromStored, toStored, type StoredFormat } from '../../../shared/schemas';
import type { Seen, Witness } from '../../register/witness';
import { readJson, writeWhole } from '../../storage/text-file';
import { homePath } from './home';

const FORMAT: StoredFormat<Seen> = {
  id: 'cardwright-witness',
  version: 1,
  noun: 'witness file',
  body: z.object({
    head: z.object({ seq: z.int().min(1), hash: z.string() }).optional(),
    numbers: z.record(z.string().regex(/^\d+-\d+$/), z.string().regex(/^\d+$/)),
    revoked: z.record(z.string(), z.string()).optional(),
  }),
};

/** Read afresh each time, since other logins and the command line write it too. */
export function witnessIn(home: string): Witness {
  const path = homePath.witness(home);
  const read = (): Seen => {
    try {
      return existsSync(path) ? fromStored(FORMAT, readJson(path), path) : { numbers: {} };
    } catch {
      return { numbers: {} };
    }
  };
  return {
    read,
    note(changes) {
      const seen = read();
      try {
        // Not flushed: one that lags after a power cut only knows less.
        writeWhole(
          path,
          toStored(FORMAT, { ...seen, ...changes, numbers: { ...seen.numbers, ...changes.numbers } }),
          { fsync: false },
        );
      } catch {
        // The same is true of one that cannot be written.
      }
    },
  };
}
