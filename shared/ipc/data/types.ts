export interface ServerView {
  host: string;
  port: number;
  database: string;
  user: string;
}

export const DAILY_BACKUPS_KEPT = 7;

export interface BackupView {
  lastAt?: string;
  dailyFolder?: string;
  /** The tokens whose keys no backup holds. */
  tokens?: string[];
  /** Why one should be made now: there is none, it lacks the newest keys, or it is over a week old. */
  need?: 'first' | 'keys' | 'old';
}

/** What a restore takes from the present register. */
export interface Carried {
  /** False where some of it could not be read. */
  whole: boolean;
  laterCards: number;
  cancelled: number;
  erased: number;
  /** The names of those who were given a card here, from a batch that the backup has had them taken out of. */
  issuedAnyway?: string[];
}

export interface NumberQuestion {
  scheme: string;
  first: string;
  last: string;
  /** The highest number that is known to have been given. */
  known?: string;
}

export interface RestorePreview {
  madeAt: string;
  /** The desk's name. */
  madeOn: string;
  /** The present register: in a file, on a server, not there, damaged, out of reach, or under other keys. */
  present: 'readable' | 'shared' | 'none' | 'unreadable' | 'away' | 'another';
  carried?: Carried;
  keepsOperators: boolean;
  /** Those whom this desk has, and a later backup does not. */
  operatorsInDoubt?: string[];
  undone: string[];
  missingKeyVersion?: number;
  /** Those that hold keys, and that the restored desk will not know how to reach. */
  tokensToConnect?: string[];
  /** The branch desks that can connect, where it cannot be known that they still should. */
  desksLetIn?: string[];
  /** Asked wherever the last card number cannot be known. */
  numberQuestions: NumberQuestion[];
}
