import type { HandlersOf } from '../../../shared/ipc/channel';
import type { PEOPLE_CHANNELS } from '../../../shared/ipc/people/channels';
import { SEARCH_RESULTS } from '../../../shared/ipc/people/types';
import type { Register } from '../../register/register';
import { writeWhole } from '../../storage/text-file';
import { today } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import type { Parts } from '../parts';
import { eraseDue, erasePerson, eraseWaiting } from './erase';
import { recordOf, subjectAccessFile } from './record';

export function peopleHandlers(parts: Parts): HandlersOf<typeof PEOPLE_CHANNELS> {
  const { host, session, chosenReader } = parts;
  const register = (): Register => session.issuer.register;
  return {
    'holders.search': (text) => register().holders.search(text, SEARCH_RESULTS),
    'holders.open': (id) => recordOf(session.issuer, id),
    'holders.setPhoto': ({ holder, photo }) =>
      register().holders.setPhoto(holder, photo, session.issuer.actor()),
    'holders.export': (id) =>
      exporting(
        parts,
        'cardholder-record.json',
        { detail: 'a person’s record', holderId: id },
        async (path) => writeWhole(path, await subjectAccessFile(session.issuer, id)),
      ),
    'holders.erase': (id) => chosenReader.refreshAfter(erasePerson(session.issuer, host.home, id)),
    'holders.searchWaiting': (text) => register().holders.searchWaiting(text, SEARCH_RESULTS),
    'holders.eraseWaiting': (line) => eraseWaiting(session.issuer, host.home, line),

    'retention.view': () => register().holders.retention(today(session.issuer)),
    'retention.set': (months) => register().holders.setRetention(months || undefined, session.issuer.actor()),
    'retention.eraseDue': () => chosenReader.refreshAfter(eraseDue(session.issuer, host.home)),
  };
}
