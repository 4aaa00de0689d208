import { Failure } from '../../../shared/errors';
import type { Event } from '../../register/audit-log';
import type { Parts } from '../parts';

/** Saves a file where the user chooses. While a desk is open, nothing leaves it unlogged. */
export function exporting(
  { host, session }: Parts,
  suggestedName: string,
  what: Omit<Event, 'action'>,
  save: (path: string) => void | Promise<void>,
): Promise<string | undefined> {
  const issuer = session.issuerIfOpen;
  return host.saveFile(suggestedName, async (path) => {
    if (issuer !== session.issuerIfOpen)
      throw new Failure('sign-in', 'The desk locked while the dialog was open. Sign in and try again.');
    await issuer?.register.audit.record(issuer.actor(), { action: 'exported', ...what });
    await save(path);
  });
}
