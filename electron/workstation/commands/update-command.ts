import { fullName } from '../../../shared/holder/cardholder';
import type { Printout } from '../../../shared/ipc/commands/types';
import type { Issuer } from '../accounts/issuer';
import { saveEdit, workOutUpdate } from '../people/update';
import { changeInWords, FACE_OUT_OF_DATE, warnOfSharing, warnOfText, type Warn } from './warnings';

export async function updateCommand(issuer: Issuer, input: unknown, warn: Warn): Promise<Printout> {
  const edit = await workOutUpdate(issuer, input);
  const { scheme, details, changes, respellings, person } = edit;
  const updated = await saveEdit(issuer, edit);
  warnOfText(warn, scheme, details, respellings);
  if (
    details.postcode !== person.details.postcode &&
    details.addressLines &&
    String(details.addressLines) === String(person.details.addressLines)
  )
    warn('The postcode has changed, but the street has not. Give “addressLines” if they have moved.');
  return {
    json: { ...updated, changes, sharedNumbers: warnOfSharing(warn, edit.sharing) },
    lines: [
      changes.length ? `Updated the record of ${fullName(details)}.` : 'Nothing has changed.',
      ...changes.map(changeInWords),
      ...(updated.cardIsBehind
        ? ['Their card is behind the record. Run sync when it is next presented.']
        : []),
      ...(updated.faceIsOutOfDate ? [FACE_OUT_OF_DATE] : []),
    ],
  };
}
