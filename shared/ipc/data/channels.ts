import * as z from 'zod';
import { channel } from '../channel';
import { none, nothing, object, reply, savedPath, typed } from '../payloads';
import type { ServerView } from './types';

const filled = z.string().trim().min(1).max(255);
const server = object({
  host: filled,
  port: z.int().min(1).max(65535),
  database: filled,
  user: filled,
  password: typed.min(1),
  certificate: z.string().max(100_000).optional(),
});

export const DATA_CHANNELS = {
  'backup.make': channel('administrator', object({ passphrase: typed }), savedPath),
  /** False when the user cancelled the dialog. */
  'backup.restore': channel('administrator', object({ passphrase: typed }), z.boolean()),
  'backup.restoreToNewDesk': channel('anyone', object({ passphrase: typed }), z.boolean()),

  /** Restarts the program. */
  'data.moveToShared': channel('administrator', none, nothing),

  'server.view': channel('administrator', none, reply<ServerView | undefined>()),
  'server.connect': channel('administrator', server, nothing),
};
