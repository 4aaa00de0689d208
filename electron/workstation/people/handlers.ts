import type { HandlersOf } from '../../../shared/ipc/channel';
import type { PEOPLE_CHANNELS } from '../../../shared/ipc/people/channels';
import { SEARCH_RESULTS } from '../../../shared/ipc/people/types';
import type { Register } from '../../register/register';
import { writeWhole } from '../../storage/text-file';
import { today } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import type { Context } from '../parts';
import { recordOf, subjectAccessFile } from './record';

export function peopleHandlers(context: Context): HandlersOf<typeof PEOPLE_CHANNELS> {
  const { session, station } = context;
  const register = (): Register => session.desk.register;
  return {
    'holders.search': (text) => register().holders.search(text, SEARCH_RESULTS),
    'holders.open': (id) => recordOf(session.desk, id),
    'holders.setPhoto': ({ holder, photo }) =>
      register().holders.setPhoto(holder, photo, session.desk.actor()),
    'holders.export': (id) =>
      exporting(
        context,
        'cardholder-record.json',
        { detail: 'a person’s record', holderId: id },
        async (path) => writeWhole(path, await subjectAccessFile(session.desk, id)),
      ),
    'holders.erase': (id) => station.refreshAfter(register().holders.erase(id, session.desk.actor())),

    'retention.view': () => register().holders.retention(today(session.desk)),
    'retention.set': (months) => register().holders.setRetention(months || undefined, session.desk.actor()),
    'retention.eraseDue': () =>
      station.refreshAfter(register().holders.eraseDue(today(session.desk), session.desk.actor())),
  };
}
