import { checkHolder } from '../../../shared/holder/check';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { PEOPLE_CHANNELS } from '../../../shared/ipc/people/channels';
import { SEARCH_RESULTS } from '../../../shared/ipc/people/types';
import type { Register } from '../../register/register';
import { writeWhole } from '../../storage/text-file';
import { today } from '../accounts/issuer';
import { exporting } from '../audit/exporting';
import type { Parts } from '../parts';
import { schemeById } from '../schemes/published';
import { eraseDue, erasePerson, eraseWaiting } from './erase';
import { cardAgainstRecord, changePhoto, recordOf, subjectAccessFile } from './record';
import { saveEdit, workOutEdit } from './update';

export function peopleHandlers(parts: Parts): HandlersOf<typeof PEOPLE_CHANNELS> {
  const { host, session, chosenReader } = parts;
  const register = (): Register => session.issuer.register;
  return {
    'holders.search': (text) => register().holders.search(text, SEARCH_RESULTS),
    'holders.open': (id) => recordOf(session.issuer, id, session.choices.scheme),
    'holders.create': async ({ scheme, holder, photo }) => {
      const { issuer } = session;
      const checked = checkHolder(await schemeById(issuer, scheme), holder, {
        today: today(issuer),
        pinOptional: true,
      });
      return register().holders.save(checked.holder, undefined, issuer.actor(), photo);
    },
    'holders.previewUpdate': async ({ id, holder }) => {
      const edit = await workOutEdit(session.issuer, id, holder, 'off-chip', session.choices.scheme);
      const { changes, respellings, sharing, details, card, person } = edit;
      return {
        changes,
        respellings,
        sharing,
        ...(await cardAgainstRecord(session.issuer, card, { ...person, details })),
      };
    },
    'holders.update': async ({ existing, holder }) => {
      const edit = await workOutEdit(session.issuer, existing.id, holder, 'off-chip', session.choices.scheme);
      return chosenReader.refreshAfter(saveEdit(session.issuer, edit, existing));
    },
    'holders.close': async ({ id, reason }) =>
      void (await chosenReader.refreshAfter(register().closures.close([id], reason, session.issuer.actor()))),
    'holders.reopen': async (id) =>
      void (await chosenReader.refreshAfter(register().closures.reopen(id, session.issuer.actor()))),
    'holders.setPhoto': ({ holder, photo }) => changePhoto(session.issuer, holder, photo),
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
