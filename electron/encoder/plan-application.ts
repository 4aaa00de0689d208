import { chunks, fromHex, hexNumber, toHex } from '../../shared/bytes';
import {
  dataOf,
  findFile,
  holdsRecords,
  sameShape,
  type ApplicationImage,
  type FileImage,
  type FileSettings,
} from '../../shared/card/image';
import { DirectoryFile, KeyNumber, ProfileRights } from '../../shared/citizen/profile';
import { Failure } from '../../shared/errors';
import type { Action, Step } from './steps';

/** A wanted file, and what the card has in its place. */
interface Pair {
  id: number;
  wanted: FileImage;
  settings: FileSettings;
  data: string;
  /** As they are now, or will be once the file is created. */
  rightsNow: string;
  dataNow?: string;
  exists: boolean;
}

export function unexpected(what: string): Failure {
  return new Failure('unsuitable-card', `This card is not as the register expects: ${what}.`);
}

/** A right of F refuses every key, so a file that ends up sealed starts out writable. */
function rightsWhileWriting({ rights }: FileSettings): string {
  return rights === ProfileRights.sealed ? ProfileRights.open : rights;
}

function pairFiles(current: ApplicationImage | undefined, wanted: ApplicationImage): Pair[] {
  const name = (id: number): string => `file ${hexNumber(id)} of ${wanted.aid}`;
  return wanted.files.map((file) => {
    const [settings, data, now] = [file.settings!, dataOf(file)!, findFile(current, file.id)];

    const rightsNow = now?.settings?.rights ?? rightsWhileWriting(settings);
    const dataNow = now ? dataOf(now) : '';
    if (rightsNow === ProfileRights.sealed && (dataNow !== data || settings.rights !== rightsNow)) {
      throw unexpected(`${name(file.id)} is sealed with other contents`);
    }
    return { id: file.id, wanted: file, settings, data, rightsNow, dataNow, exists: Boolean(now) };
  });
}

/** Under the master key, which is changed last so that one authentication does it all. */
function planStructure(
  current: ApplicationImage | undefined,
  wanted: ApplicationImage,
  pairs: Pair[],
  doomed: FileImage[],
): Action[] {
  const { count, type, settings, versions } = wanted.keys!;
  if (
    current &&
    (current.keys?.count !== count || current.keys.type !== type || current.keys.settings !== settings)
  ) {
    throw unexpected(`application ${wanted.aid} has other key settings`);
  }
  const now = current?.keys?.versions ?? [];
  const proveMaster: Action = { do: 'authenticate', keyNo: KeyNumber.master, key: 'wanted' };
  const work: Action[] = [
    // A version of null marks a PIN key that is ours, but not the one that is wanted.
    ...versions.flatMap((version, keyNo): Action[] =>
      keyNo && now[keyNo] !== version
        ? [{ do: 'change-key', keyNo, from: now[keyNo] === null ? 'former' : 'factory' }]
        : [],
    ),
    ...doomed.map(({ id }): Action => ({ do: 'delete-file', file: id })),
    ...pairs
      .filter(({ exists }) => !exists)
      .map(({ id, settings, rightsNow }): Action => ({
        do: 'create-file',
        file: id,
        settings: { ...settings, rights: rightsNow },
      })),
  ];
  if (now[KeyNumber.master] === versions[KeyNumber.master]) return [proveMaster, ...work];
  return [
    { ...proveMaster, key: 'factory' },
    ...work,
    { do: 'change-key', keyNo: KeyNumber.master, from: 'factory' },
    proveMaster,
  ];
}

/** A committed record cannot be edited, and clearing takes a right that the profile withholds. */
function planClearing(pair: Pair): Action[] {
  const { id: file, settings, rightsNow } = pair;
  const restore: Action = { do: 'change-rights', file, rights: settings.rights };
  if (!holdsRecords(settings) || isAppendable(pair)) return rightsNow === settings.rights ? [] : [restore];
  return [
    { do: 'change-rights', file, rights: ProfileRights.clearing },
    { do: 'clear-records', file },
    { do: 'commit' },
    restore,
  ];
}

function isAppendable({ data, dataNow }: Pair): boolean {
  return dataNow !== undefined && data.startsWith(dataNow);
}

/** One commit adds one record to a file. The backup files ride on the first. */
function planWrites(pairs: Pair[]): Action[] {
  const stale = pairs.filter(({ settings, data, dataNow }) => !holdsRecords(settings) && data !== dataNow);
  const writes = stale.map(({ id, data }): Action => ({ do: 'write-data', file: id, data }));
  const records = pairs.flatMap((pair) => {
    if (!holdsRecords(pair.settings)) return [];
    const missing = fromHex(pair.data.slice(isAppendable(pair) ? pair.dataNow!.length : 0));
    return chunks(missing, pair.settings.recordSize).flatMap((record): Action[] => [
      { do: 'write-record', file: pair.id, data: toHex(record) },
      { do: 'commit' },
    ]);
  });
  const needsOwnCommit = !records.length && stale.some(({ settings }) => settings.type === 'backup');
  return [...writes, ...records, ...(needsOwnCommit ? [{ do: 'commit' } as const] : [])];
}

/** A standard file can be torn in mid-write, so it is sealed only once it has been read back. */
function planSealing({ id: file, wanted, settings, data, dataNow, rightsNow }: Pair): Action[] {
  return [
    ...(dataNow === data ? [] : [{ do: 'write-data', file, data } as const]),
    { do: 'verify', file: wanted },
    ...(rightsNow === settings.rights
      ? []
      : [{ do: 'change-rights', file, rights: settings.rights } as const]),
  ];
}

export function planApplication(
  current: ApplicationImage | undefined,
  wanted: ApplicationImage,
  mayDelete: boolean,
): Step[] {
  const doomed =
    current?.files.filter(({ id, settings }) => !sameShape(settings, findFile(wanted, id)?.settings)) ?? [];
  // A file whose settings could not be read is not known to be wrong.
  const blocker = doomed.find(({ settings }) => !mayDelete || !settings);
  if (blocker)
    throw unexpected(`file ${hexNumber(blocker.id)} of ${wanted.aid} is extra, or of another type or size`);
  const pairs = pairFiles(
    current && { ...current, files: current.files.filter((file) => !doomed.includes(file)) },
    wanted,
  );
  const withRights = (rights: string): Pair[] => pairs.filter(({ settings }) => settings.rights === rights);
  const verify = ({ wanted: file }: Pair): Action => ({ do: 'verify', file });
  const changeable = [...withRights(ProfileRights.open), ...withRights(ProfileRights.pin)];
  const isNumber = ({ id }: Pair): number => Number(id === DirectoryFile.cardNumber);
  const sealed = withRights(ProfileRights.sealed).sort((a, b) => isNumber(a) - isNumber(b));
  const provePin: Action[] =
    wanted.keys!.count > KeyNumber.pin ? [{ do: 'authenticate', keyNo: KeyNumber.pin, key: 'wanted' }] : [];

  const actions: Action[] = [
    { do: 'select' },
    ...planStructure(current, wanted, pairs, doomed),
    { do: 'authenticate', keyNo: KeyNumber.write, key: 'wanted' },
    ...changeable.flatMap(planClearing),
    ...planWrites(changeable),
    ...withRights(ProfileRights.open).map(verify),
    ...sealed.flatMap(planSealing),
    ...provePin,
    ...withRights(ProfileRights.pin).map(verify),
  ];
  return actions.map((action) => ({ ...action, aid: wanted.aid }));
}
