import { join, resolve } from 'node:path';
import envPaths from 'env-paths';

/** Where data lives. */
export function resolveHome(given?: string): string {
  return resolve(given || process.env.CARDWRIGHT_HOME || envPaths('cardwright', { suffix: '' }).data);
}

export const homePath = {
  preferences: (home: string): string => join(home, 'settings.json'),
  practiceRegister: (home: string): string => join(home, 'practice', 'register.db'),
  tray: (home: string): string => join(home, 'practice', 'tray'),
  learning: (home: string): string => join(home, 'practice', 'learning.json'),
  vault: (home: string): string => join(home, 'live', 'vault.json'),
  liveRegister: (home: string): string => join(home, 'live', 'register.db'),
  tries: (home: string): string => join(home, 'live', 'wrong-tries.json'),
  logs: (home: string): string => join(home, 'logs'),
  chromium: (home: string): string => join(home, 'window'),
};
