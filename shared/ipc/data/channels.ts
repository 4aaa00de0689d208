import * as z from 'zod';
import { channel } from '../channel';
import { none, nothing, object, reply, savedPath, typed } from '../payloads';
import type { RestorePreview, ServerView } from './types';

const filled = z.string().trim().min(1).max(255);
const server = object({
  host: filled,
  port: z.int().min(1).max(65535),
  database: filled,
  user: filled,
  password: typed.min(1),
  certificate: z.string().max(100_000).optional(),
});
const restoring = object({
  passphrase: typed,
  /** The file that was last previewed, with no dialog. */
  previewed: z.boolean().optional(),
  lastNumbers: z.array(typed).max(100).optional(),
});

export const DATA_CHANNELS = {
  'backup.make': channel('administrator', object({ passphrase: typed }), savedPath),
  /** Asks for a folder, and makes the first one. False when the user cancelled the dialog. */
  'backup.startDaily': channel('administrator', object({ passphrase: typed }), z.boolean()),
  'backup.stopDaily': channel('administrator', none, nothing),
  /** Asks for the file. A sound desk refuses this, and `restoreToNewDesk`, to all but an administrator. */
  'backup.preview': channel('anyone', object({ passphrase: typed }), reply<RestorePreview | undefined>()),
  /** False when the user cancelled the dialog. */
  'backup.restore': channel('administrator', restoring, z.boolean()),
  'backup.restoreToNewDesk': channel('anyone', restoring, z.boolean()),

  /** Restarts the program. */
  'data.moveToShared': channel('administrator', none, nothing),

  'server.view': channel('administrator', none, reply<ServerView | undefined>()),
  'server.connect': channel('administrator', server, nothing),
};
