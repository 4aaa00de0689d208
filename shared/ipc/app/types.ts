import type { Scheme } from '../../scheme/scheme';
import type { Operator } from '../access';
import type { BackupView } from '../data/types';
import type { Preferences } from '../settings/types';
import type { SetupView } from '../setup/types';

export interface AppView {
  version: string;
  practice: boolean;
  fallbackRuntime: boolean;
  home: string;
  /** The data folder for every login, where this computer has one. It may not be the one in use. */
  sharedFolder?: string;
  deskName: string;
  preferences: Preferences;
  /** The latest version of each. None while signed out. */
  schemes: Scheme[];
  /** The one that new cards get. */
  keyVersion?: number;
  hasVault: boolean;
  /** The shared register cannot be reached. */
  offline: boolean;
  /** These four are present while someone is signed in. */
  operator?: Operator;
  idleMinutes?: number;
  setup?: SetupView;
  backup?: BackupView;
  /** Things that went wrong at start but did not stop it. */
  notices: string[];
}

export const SCREEN_NAMES = {
  desk: 'Desk',
  cardholders: 'Cardholders',
  inspect: 'Inspect',
  scheme: 'Scheme',
  batch: 'Batch',
  learn: 'Learn',
  checking: 'Service point',
  settings: 'Settings',
} as const;
export type Screen = keyof typeof SCREEN_NAMES;

export type MenuCommand = Screen | 'read-card' | 'glossary' | 'reader-check' | 'support-bundle';

/** Long work on the register, such as a backup. */
export interface Working {
  what: string;
  fraction?: number;
}
