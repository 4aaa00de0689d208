import {
  dataOf,
  findFile,
  holdsRecords,
  sameShape,
  type ApplicationImage,
  type FileImage,
} from '../card/image';
import type { Scheme } from '../scheme/scheme';
import { elementaryValue } from './decode';
import { isDamaged } from './free-access';
import { recordsIn, withRecords } from './lists';
import { DIRECTORY_AID, ServiceFile } from './profile';

/**
 * An application as it was found, plus whatever others have written since a change to it was cut short. What we
 * were in the middle of writing (`target`) is not theirs.
 */
export function foundAgain(
  scheme: Scheme,
  found: ApplicationImage,
  target: ApplicationImage,
  now: ApplicationImage,
): ApplicationImage {
  const known = [found, target].flatMap((application) => recordsIn(findFile(application, ServiceFile.index)));
  const newRecords = recordsIn(findFile(now, ServiceFile.index)).filter((record) => !known.includes(record));

  const isRewritten = (file: FileImage): boolean => {
    if ([undefined, dataOf(findFile(target, file.id))].includes(dataOf(file))) return false;
    if (holdsRecords(file.settings)) return newRecords.length > 0;
    if (found.aid === DIRECTORY_AID) return false;
    return file.id === ServiceFile.freeAccess ? !isDamaged(file) : Boolean(elementaryValue(file));
  };

  const refreshed = found.files.flatMap((file): FileImage[] => {
    const theirs = findFile(now, file.id);
    if (dataOf(file) === undefined) return theirs ? [{ id: file.id, content: { kind: 'unread' } }] : [];
    if (holdsRecords(file.settings))
      return [newRecords.length ? withRecords(scheme, file, [...recordsIn(file), ...newRecords]) : file];
    return [theirs && isRewritten(theirs) ? theirs : file];
  });
  const newlyIndexed =
    found.aid === DIRECTORY_AID ? [] : newRecords.map((record) => parseInt(record.slice(4), 16));
  const isOurs = ({ id, settings }: FileImage): boolean =>
    sameShape(settings, findFile(target, id)?.settings) && !newlyIndexed.includes(id);
  const newFiles = now.files.filter((file) => !findFile(found, file.id) && !isOurs(file));
  // A file that we had made, and that has been used since.
  const used = now.files.filter((file) => !findFile(found, file.id) && isOurs(file) && isRewritten(file));
  return {
    ...found,
    files: [
      ...refreshed,
      ...used,
      ...newFiles.map(({ id }): FileImage => ({ id, content: { kind: 'unread' } })),
    ],
  };
}
