import { Failure } from '../../../shared/errors';
import type { Event } from '../../register/audit-log';
import { saveAs } from '../host';
import type { Context } from '../parts';

/** Saves a file where the user chooses. While a desk is open, nothing leaves it unlogged. */
export function exporting(
  { host, session }: Context,
  suggestedName: string,
  what: Omit<Event, 'action'>,
  save: (path: string) => void | Promise<void>,
): Promise<string | undefined> {
  const desk = session.openDesk;
  return saveAs(host, suggestedName, async (path) => {
    if (desk !== session.openDesk)
      throw new Failure('sign-in', 'The desk locked while the dialog was open. Sign in and try again.');
    await desk?.register.audit.record(desk.actor(), { action: 'exported', ...what });
    await save(path);
  });
}
