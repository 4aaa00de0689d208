import type { Hex } from '../../../shared/bytes';
import {
  findApplication,
  type ApplicationImage,
  type CardImage,
  type FileImage,
  type KeysImage,
} from '../../../shared/card/image';
import { changesListOfServices, type CardChange } from '../../../shared/citizen/change';
import { placesIn } from '../../../shared/citizen/lists';
import {
  DIRECTORY_AID,
  DirectoryFile,
  isPinSlot,
  KeyNumber,
  ServiceFile,
} from '../../../shared/citizen/profile';
import { sameKey } from '../../crypto/card-key';
import type { Desfire } from '../../desfire/desfire';
import { captureApplication, captureFiles } from '../../encoder/capture-application';
import { ifAllowed } from '../../encoder/identify';
import type { Wanted } from '../../register/card-record';
import type { SlotKeys } from './slot-keys';
import { requireKeys } from './write-card';

export interface Touched {
  /** As they are now. Only the files that the change needs are read, and the rest just listed. */
  applications: ApplicationImage[];
  /** Applications with keys that are someone else's, and so cannot be moved. */
  keysLeft: Hex[];
}

/** Null for each of `slots` that has a key of ours other than the wanted one. Undefined where one is not ours. */
async function versionsOf(
  keys: SlotKeys,
  { aid, keys: wanted }: ApplicationImage,
  slots: number[],
): Promise<(number | null | undefined)[]> {
  const versions: (number | null | undefined)[] = [...wanted!.versions];
  for (const keyNo of slots) {
    const held = await keys.find(aid, keyNo);
    if (!held || !sameKey(held, keys.wanted(aid, keyNo))) versions[keyNo] = held && null;
  }
  return versions;
}

/** Which keys are to move. If one of them, key 0 or the key settings are not ours, none does. */
async function readKeys(
  card: Desfire,
  keys: SlotKeys,
  ours: ApplicationImage,
  slots: number[],
): Promise<{ found: KeysImage; isLeft: boolean }> {
  const wanted = ours.keys!;
  if (!slots.length) return { found: wanted, isLeft: false };
  const mayChange =
    (await keys.find(ours.aid, KeyNumber.master)) &&
    (await ifAllowed(card.enter(ours.aid).then(() => card.getKeySettings())))?.settings === wanted.settings;
  if (!mayChange) return { found: wanted, isLeft: true };
  const versions = await versionsOf(keys, ours, slots);
  if (versions.includes(undefined)) return { found: wanted, isLeft: true };
  return { found: { ...wanted, versions: versions as (number | null)[] }, isLeft: false };
}

async function readFiles(
  card: Desfire,
  keys: SlotKeys,
  application: ApplicationImage,
  change: CardChange,
  also: number[],
): Promise<ApplicationImage> {
  const { aid } = application;
  const [tags, mend] = [change.items[aid], change.mends?.[aid]];
  const ofDirectory = [
    ...(changesListOfServices(change) || mend ? [DirectoryFile.services] : []),
    ...(change.versions ? [DirectoryFile.versions] : []),
  ];
  const first =
    aid === DIRECTORY_AID ? ofDirectory : tags || mend ? [ServiceFile.index, ServiceFile.freeAccess] : [];
  if (!first.length) return application;
  const ids = await ifAllowed(card.enter(aid).then(() => card.getFileIds()));
  if (!ids) return { ...application, listing: 'partial' };
  const files = ids.sort((a, b) => a - b).map((id): FileImage => ({ id, content: { kind: 'unread' } }));
  const begun = await captureFiles(card, { ...application, files }, first, keys);
  return captureFiles(
    card,
    begun,
    [...also, ...(mend?.files ?? []), ...(tags ?? []).map((tag) => placesIn(begun).get(tag))],
    keys,
  );
}

/** Reads what a change edits, and no more. `earlier` names more files to read: those that a change cut short had in hand. */
export async function readTouched(
  card: Desfire,
  keys: SlotKeys,
  image: CardImage,
  wanted: Wanted,
  change: CardChange,
  earlier: ApplicationImage[] = [],
): Promise<Touched> {
  const touched: Touched = { applications: [], keysLeft: [] };
  for (const ours of wanted.image.applications) {
    const { aid } = ours;
    if (change.added.includes(aid) || !findApplication(image, aid)) continue;
    const slots = [...ours.keys!.versions.keys()].filter((keyNo) =>
      isPinSlot(aid, keyNo) ? wanted.formerPinKeys : change.keys,
    );
    const isEdited =
      aid === DIRECTORY_AID ? changesListOfServices(change) || change.versions : change.items[aid];
    if (!slots.length && !isEdited && !change.mends?.[aid]) continue;
    requireKeys(keys, [ours]);
    const { found, isLeft } = await readKeys(card, keys, ours, slots);
    if (isLeft) touched.keysLeft.push(aid);
    const also = earlier
      .flatMap((other) => (other.aid === aid ? other.files : []))
      .filter(({ settings }) => settings);
    const listed: ApplicationImage = { aid, keys: found, listing: 'complete', files: [] };
    touched.applications.push(
      await readFiles(
        card,
        keys,
        listed,
        change,
        also.map(({ id }) => id),
      ),
    );
  }
  return touched;
}

/** An application that we have begun to write whole. Undefined if it is someone else's, or its keys are. */
export async function readBegun(
  card: Desfire,
  keys: SlotKeys,
  ours: ApplicationImage,
): Promise<ApplicationImage | undefined> {
  const found = await captureApplication(card, ours.aid, keys);
  const versions = await versionsOf(keys, ours, [...ours.keys!.versions.keys()]);
  const isMadeAsOurs = (['count', 'type', 'settings'] as const).every(
    (part) => found?.keys?.[part] === ours.keys![part],
  );
  if (!found?.keys || !isMadeAsOurs || versions.includes(undefined)) return undefined;
  return { ...found, keys: { ...found.keys, versions: versions as (number | null)[] } };
}
