import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Mode } from '../../../shared/ipc/settings/types';

/** Where each thing is in a data folder. */
export const homePath = {
  preferences: (home: string): string => join(home, 'settings.json'),
  practiceRegister: (home: string): string => join(home, 'practice', 'register.db'),
  tray: (home: string): string => join(home, 'practice', 'tray'),
  learning: (home: string): string => join(home, 'practice', 'learning.json'),
  live: (home: string): string => join(home, 'live'),
  restoring: (home: string): string => join(home, 'restoring'),
  snapshot: (home: string): string => join(home, 'live', `snapshot-${process.pid}-${randomUUID()}.db`),
  vault: (home: string): string => join(home, 'live', 'vault.json'),
  liveRegister: (home: string): string => join(home, 'live', 'register.db'),
  witness: (home: string): string => join(home, 'live', 'witness.json'),
  tries: (home: string): string => join(home, 'live', 'wrong-tries.json'),
  membership: (home: string, mode: Mode): string => join(home, mode, 'branch.json'),
  serving: (home: string): string => join(home, 'office'),
  logs: (home: string): string => join(home, 'logs'),
  leaving: (home: string): string => join(home, 'leaving'),
  chromium: (home: string): string => join(home, 'window'),
};
