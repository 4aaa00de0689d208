import type { Session } from './accounts/session';
import type { LongWork } from './app/long-work';
import type { Host, Program } from './host';
import type { ChosenReader } from './readers/chosen-reader';
import type { OwnReaders } from './readers/readers';
import type { Tray } from './readers/tray';
import type { PreferenceStore } from './settings/preferences';

/** The long-lived parts of an open workstation, which every capability's handlers are given. */
export interface Parts {
  host: Host;
  session: Session;
  chosenReader: ChosenReader;
  longWork: LongWork;
  /** Tells the window what `app.view` now says. */
  announce(): Promise<void>;
}

/** Those of a desk's own workstation. One that head office opens for a branch has no more than `Parts`. */
export interface OwnParts extends Parts {
  host: Host & Program;
  preferences: PreferenceStore;
  readers: OwnReaders;
  tray: Tray;
  moveProblem?: string;
  practiceProblem?: string;
}
