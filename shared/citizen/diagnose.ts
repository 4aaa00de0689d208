// Which parts of a card are ours and broken, told from the whole card and what we last wrote.
import type { Hex } from '../bytes';
import { dataOf, findApplication, findFile, type ApplicationImage, type CardImage } from '../card/image';
import type { Mend } from './change';
import { elementaryValue } from './decode';
import { directoryEntry, indexEntry, placesIn } from './lists';
import { recordsOf, salvageFrom } from './mend';
import type { Ours } from './others';
import { CCDA_AID, CCDA_USID, DIRECTORY_AID, DirectoryFile, ProfileRights, ServiceFile } from './profile';

const NOTHING = { places: {}, fixed: [], listed: [], unlisted: [] };

/** Where each of our items belongs. One that someone has properly moved or taken out is left out, unless it is `fixed`. */
function placesOf(found: ApplicationImage, ours: ApplicationImage, fixed: Hex[]): Mend['places'] {
  const entries = recordsOf(found, ours).map(indexEntry);
  const { pieces, isWhole } = salvageFrom(found, ours);
  const belongs = ([tag, id]: [Hex, number]): boolean => {
    const place = entries.find((entry) => entry.tag === tag)?.file;
    const isInside = pieces.some((piece) => piece.tag === tag);
    const isMoved =
      place !== undefined &&
      place !== id &&
      (place === ServiceFile.freeAccess
        ? isInside
        : !isInside && findFile(found, place) && !findFile(ours, place));
    if (isMoved) return false;
    const isExpected = place !== undefined || fixed.includes(tag) || !entries.length;
    if (id === ServiceFile.freeAccess) return isInside || isExpected || !isWhole;
    const file = findFile(found, id);
    if (!file) return isExpected;
    const isAnothers =
      place !== id &&
      entries.some((entry) => entry.file === id && entry.tag !== tag && !placesIn(ours).has(entry.tag));
    const isPurse = file.settings && !('size' in file.settings && !file.settings.comms);
    return dataOf(file) === dataOf(findFile(ours, id)) || !(isAnothers || (isPurse && place !== id));
  };
  return Object.fromEntries([...placesIn(ours)].reverse().filter(belongs));
}

/** `fixed` has the tags that say whose card it is. */
export function diagnoseService(found: ApplicationImage, ours: ApplicationImage, fixed: Hex[]): Mend {
  const places = placesOf(found, ours, fixed);
  return {
    ...NOTHING,
    ours,
    places,
    fixed,
    files: Object.values(places).filter((id) => id >= ServiceFile.firstData),
  };
}

function directoryRecords(card: CardImage, { image }: Ours): Hex[] {
  return recordsOf(findApplication(card, DIRECTORY_AID)!, findApplication(image, DIRECTORY_AID)!);
}

/** A service that has gone from the directory too was taken off properly, and is not put back. */
export function servicesGone(card: CardImage, ours: Ours): Hex[] {
  const listed = directoryRecords(card, ours).map((record) => directoryEntry(record).aid);
  return ours.image.applications
    .map(({ aid }) => aid)
    .filter(
      (aid) => !findApplication(card, aid) && (aid === CCDA_AID || listed.includes(aid) || !listed.length),
    );
}

/** `proved` has the services that have shown our keys, or are about to be put back. */
export function diagnoseDirectory(card: CardImage, ours: Ours, proved: Hex[]): Mend {
  const services = ours.scheme.services.filter(({ aid }) => findApplication(ours.image, aid));
  const isThere = (aid: Hex): boolean => proved.includes(aid) || Boolean(findApplication(card, aid));
  const records = directoryRecords(card, ours);
  const unlisted = records.filter((record) => {
    const { aid, usid } = directoryEntry(record);
    const own = services.find((service) => service.aid === aid && proved.includes(aid));
    return (
      aid === DIRECTORY_AID ||
      !isThere(aid) ||
      (own ? own.usid !== usid : (usid === CCDA_USID) !== (aid === CCDA_AID))
    );
  });
  const staying = records.filter((record) => !unlisted.includes(record)).map(directoryEntry);
  const listed = services
    .filter(
      ({ aid, usid }) => isThere(aid) && !staying.some((entry) => entry.aid === aid || entry.usid === usid),
    )
    .map(({ aid, usid }) => usid + aid);
  const directory = findApplication(ours.image, DIRECTORY_AID)!;
  const files = directory.files.map(({ id }) => id).filter((id) => id !== DirectoryFile.services);
  return { ...NOTHING, ours: directory, files, listed, unlisted };
}

/** The ids of the number and the expiry date, where one is sealed with something that we did not write. */
export function wronglySealed(card: CardImage, { image }: Ours): number[] {
  return [DirectoryFile.cardNumber, DirectoryFile.expiry].filter((id) => {
    const [found, written] = [card, image].map((side) => findFile(findApplication(side, DIRECTORY_AID), id));
    return (
      found?.settings?.rights === ProfileRights.sealed &&
      elementaryValue(found)?.text !== elementaryValue(written)!.text
    );
  });
}
