import type { Scheme } from '../../scheme/scheme';
import type { Operator } from '../access';
import type { BackupView } from '../data/types';
import type { BranchView } from '../office/types';
import type { Preferences } from '../settings/types';
import type { SetupView } from '../setup/types';

/** What is known by whoever has the keys and the register: at a branch, by head office. */
export interface SessionView {
  deskName: string;
  /** The latest version of each. None while signed out. */
  schemes: Scheme[];
  /** The one that new cards get. */
  keyVersion?: number;
  /** The register cannot be reached. */
  offline: boolean;
  /** These four are present while someone is signed in: the last two, only where keys may be worked on. */
  operator?: Operator;
  idleMinutes?: number;
  setup?: SetupView;
  backup?: BackupView;
  /** Things that have gone wrong without stopping the work. */
  notices: string[];
}

export interface AppView extends SessionView {
  version: string;
  practice: boolean;
  fallbackRuntime: boolean;
  home: string;
  /** The data folder for every login, where this computer has one. It may not be the one in use. */
  sharedFolder?: string;
  preferences: Preferences;
  /** There is one to sign in to, here or at head office. */
  hasVault: boolean;
  /** Present where this desk has joined a head office, for the mode that it is in. */
  branch?: BranchView;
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
