import type { Session } from './accounts/session';
import type { Host } from './host';
import type { Station } from './readers/chosen-reader';
import type { Tray } from './readers/tray';
import type { PreferenceStore } from './settings/preferences';

/** What the window's handlers work with. */
export interface Context {
  host: Host;
  preferences: PreferenceStore;
  session: Session;
  station: Station;
  tray: Tray;
  practiceProblem?: string;
}
