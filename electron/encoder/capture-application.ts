import { toHex, toLittleEndian, type Hex } from '../../shared/bytes';
import {
  holdsRecords,
  type ApplicationImage,
  type FileContent,
  type FileImage,
  type FileSettings,
  type KeysImage,
} from '../../shared/card/image';
import { commsMode, FREE, readersOf, type CommsMode } from '../../shared/card/rights';
import { Status } from '../../shared/card/status';
import type { CardKey } from '../crypto/card-key';
import type { Desfire } from '../desfire/desfire';
import { hasStatus, isAccessRefused, isCardFault } from '../desfire/errors';
import { firstAccepted, ifAllowed, succeeds } from './identify';

const FILE_IDS = 32;

export interface CaptureOptions {
  /** False where only the sizes of the files matter. */
  contents?: boolean;
  /** The keys that the caller holds for a slot. Nothing is ever tried that this did not give. */
  keysFor?: (aid: Hex, keyNo: number, keys: KeysImage) => CardKey[];
}

export async function captureKeys(card: Desfire): Promise<KeysImage | undefined> {
  const keys = await ifAllowed(card.getKeySettings());
  for (let keyNo = 0; keys && keyNo < keys.count; keyNo++) {
    keys.versions.push((await ifAllowed(card.getKeyVersion(keyNo))) ?? null);
  }
  return keys;
}

async function attempt(reading: () => Promise<Uint8Array>): Promise<FileContent> {
  try {
    return { kind: 'read', data: toHex(await reading()) };
  } catch (error) {
    if (isAccessRefused(error)) return { kind: 'locked' };
    if (isCardFault(error)) return { kind: 'failed', reason: error.message };
    throw error;
  }
}

export async function readFile(
  card: Desfire,
  id: number,
  settings: FileSettings,
  mode: CommsMode,
): Promise<Uint8Array> {
  // Reading an empty record file is an error, not an empty reply.
  if (holdsRecords(settings)) return settings.records ? card.readRecords(id, 0, 0, mode) : new Uint8Array();
  if ('size' in settings) return card.readData(id, 0, settings.size, mode);
  return toLittleEndian(await card.getValue(id, mode), 4);
}

async function captureFile(card: Desfire, id: number, contents: boolean): Promise<FileImage> {
  const settings = await ifAllowed(card.getFileSettings(id));
  if (!settings) return (await probeFile(card, id)) ?? { id, content: { kind: 'unread' } };
  if (!contents || settings.type === 'unknown') return { id, settings, content: { kind: 'unread' } };
  if (!readersOf(settings).includes(FREE)) return { id, settings, content: { kind: 'locked' } };
  return { id, settings, content: await attempt(() => readFile(card, id, settings, 'plain')) };
}

/** With no settings to go by, tries each way of reading. Undefined when there is no such file. */
async function probeFile(card: Desfire, id: number): Promise<FileImage | undefined> {
  const ways = [
    () => card.readData(id, 0, 0),
    () => card.readRecords(id, 0, 0),
    async () => toLittleEndian(await card.getValue(id), 4),
  ];
  let content: FileContent | undefined;
  for (const way of ways) {
    try {
      return { id, content: { kind: 'read', data: toHex(await way()) } };
    } catch (error) {
      if (!isCardFault(error)) throw error;
      if (hasStatus(error, Status.noSuchFile)) return undefined;
      if (isAccessRefused(error)) content = { kind: 'locked' };
      // Only a file that exists has limits to be outside, as an empty record file is.
      else if (hasStatus(error, Status.boundaryError)) content ??= { kind: 'unread' };
    }
  }
  return content && { id, content };
}

async function probeFiles(card: Desfire): Promise<FileImage[]> {
  const files: FileImage[] = [];
  for (let id = 0; id < FILE_IDS; id++) {
    const file = await probeFile(card, id);
    if (file) files.push(file);
  }
  return files;
}

async function unlockFiles(
  card: Desfire,
  { aid, keys, files }: ApplicationImage,
  { keysFor }: CaptureOptions,
): Promise<void> {
  for (let keyNo = 0; keys && keysFor && keyNo < keys.count; keyNo++) {
    const locked = files.filter(
      ({ settings, content }) => content.kind === 'locked' && settings && readersOf(settings).includes(keyNo),
    );
    const key = locked.length ? await firstAccepted(card, aid, keyNo, keysFor(aid, keyNo, keys)) : undefined;
    for (const file of key ? locked : []) {
      file.content = await attempt(async () => {
        await card.enter(aid, keyNo, key);
        return readFile(card, file.id, file.settings!, commsMode(file.settings!.comms));
      });
    }
  }
}

/** Reads those of `ids` that the application lists and that have not been read yet. */
export async function captureFiles(
  card: Desfire,
  application: ApplicationImage,
  ids: (number | undefined)[],
  options: CaptureOptions,
): Promise<ApplicationImage> {
  await card.enter(application.aid);
  const files: FileImage[] = [];
  for (const file of application.files)
    files.push(ids.includes(file.id) && !file.settings ? await captureFile(card, file.id, true) : file);
  const read = { ...application, files };
  await unlockFiles(card, read, options);
  return read;
}

/** Reads all that the selected application allows. No refusal stops the rest. */
async function captureSelected(
  card: Desfire,
  aid: Hex,
  options: CaptureOptions = {},
): Promise<ApplicationImage> {
  const { contents = true } = options;
  const keys = await captureKeys(card);
  const ids = await ifAllowed(card.getFileIds());
  const files = ids || !contents ? [] : await probeFiles(card);
  for (const id of [...new Set(ids)].sort((a, b) => a - b)) files.push(await captureFile(card, id, contents));
  const application: ApplicationImage = {
    aid,
    keys,
    listing: ids ? 'complete' : contents ? 'probed' : 'partial',
    files,
  };
  await unlockFiles(card, application, options);
  return application;
}

/** Undefined when the card will not select it. */
export async function captureApplication(
  card: Desfire,
  aid: Hex,
  options?: CaptureOptions,
): Promise<ApplicationImage | undefined> {
  return (await succeeds(card.selectApplication(aid))) ? captureSelected(card, aid, options) : undefined;
}
