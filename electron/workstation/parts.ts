import type { Session } from './accounts/session';
import type { LongWork } from './app/long-work';
import type { Host } from './host';
import type { ChosenReader } from './readers/chosen-reader';
import type { Tray } from './readers/tray';
import type { PreferenceStore } from './settings/preferences';

/** The long-lived parts of an open workstation, which every capability's handlers are given. */
export interface Parts {
  host: Host;
  preferences: PreferenceStore;
  session: Session;
  chosenReader: ChosenReader;
  tray: Tray;
  longWork: LongWork;
  moveProblem?: string;
  practiceProblem?: string;
}
