import {
  dataOf,
  findFile,
  holdsRecords,
  sameShape,
  type ApplicationImage,
  type FileImage,
} from '../card/image';
import type { Scheme } from '../scheme/scheme';
import { isDamaged } from './free-access';
import { DIRECTORY_AID, ServiceFile } from './profile';
import { recordsIn, withRecords } from './relayout';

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

  const refreshed = found.files.flatMap((file): FileImage[] => {
    const theirs = findFile(now, file.id);
    if (dataOf(file) === undefined) return theirs ? [{ id: file.id, content: { kind: 'unread' } }] : [];
    if (holdsRecords(file.settings))
      return [newRecords.length ? withRecords(scheme, file, [...recordsIn(file), ...newRecords]) : file];
    const isRewritten =
      found.aid !== DIRECTORY_AID &&
      file.id === ServiceFile.freeAccess &&
      ![undefined, dataOf(findFile(target, file.id))].includes(dataOf(theirs)) &&
      !isDamaged(theirs!);
    return [isRewritten ? theirs! : file];
  });
  const newlyIndexed =
    found.aid === DIRECTORY_AID ? [] : newRecords.map((record) => parseInt(record.slice(4), 16));
  const isOurs = ({ id, settings }: FileImage): boolean =>
    sameShape(settings, findFile(target, id)?.settings) && !newlyIndexed.includes(id);
  const newFiles = now.files.filter((file) => !findFile(found, file.id) && !isOurs(file));
  return {
    ...found,
    files: [...refreshed, ...newFiles.map(({ id }): FileImage => ({ id, content: { kind: 'unread' } }))],
  };
}
