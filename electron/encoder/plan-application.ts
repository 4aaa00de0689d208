import { chunks, fromHex, hexNumber, toHex } from '../../shared/bytes';
import {
  canStay,
  dataOf,
  findFile,
  holdsRecords,
  type ApplicationImage,
  type FileImage,
  type FileSettings,
} from '../../shared/card/image';
import { parseRights } from '../../shared/card/rights';
import { DIRECTORY_AID, DirectoryFile, KeyNumber, ProfileRights } from '../../shared/citizen/profile';
import { Failure } from '../../shared/errors';
import type { Action, Step, WhichKey } from './steps';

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
  const toWrite = wanted.files.filter((file) => dataOf(file) !== undefined);
  return toWrite.map((file) => {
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
  whole: boolean,
): Action[] {
  const { count, type, settings, versions } = wanted.keys!;
  if (
    current &&
    (current.keys?.count !== count || current.keys.type !== type || current.keys.settings !== settings)
  ) {
    throw unexpected(`application ${wanted.aid} has other key settings`);
  }
  const now = current?.keys?.versions ?? [];
  const oldKey = (keyNo: number): WhichKey => (now[keyNo] === null ? 'held' : 'factory');
  const master = (key: WhichKey): Action => ({ do: 'authenticate', keyNo: KeyNumber.master, key });
  const work: Action[] = [
    ...versions.flatMap((version, keyNo): Action[] =>
      keyNo && now[keyNo] !== version ? [{ do: 'change-key', keyNo, from: oldKey(keyNo) }] : [],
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
  if (now[KeyNumber.master] === versions[KeyNumber.master])
    return whole || work.length ? [master(whole ? 'wanted' : 'held'), ...work] : [];
  const from = oldKey(KeyNumber.master);
  return [master(from), ...work, { do: 'change-key', keyNo: KeyNumber.master, from }, master('wanted')];
}

function isAppendable({ data, dataNow }: Pair): boolean {
  return dataNow !== undefined && data.startsWith(dataNow);
}

/** Clearing takes the read-write right, which the profile withholds. */
function rightsForClearing({ rights }: FileSettings): string {
  return `${rights.slice(0, 2)}${KeyNumber.write}${rights.slice(3)}`;
}

/**
 * A committed record cannot be edited, and one commit adds one record. So a cleared list is empty or short until its
 * records are back, and nothing else is sent in between. The backup files ride on the first commit.
 */
function planWrites(pairs: Pair[]): Action[] {
  const cleared = pairs.filter((pair) => holdsRecords(pair.settings) && !isAppendable(pair));
  const stale = pairs.filter(({ settings, data, dataNow }) => !holdsRecords(settings) && data !== dataNow);
  const records = pairs.flatMap((pair) => {
    if (!holdsRecords(pair.settings)) return [];
    const missing = fromHex(pair.data.slice(isAppendable(pair) ? pair.dataNow!.length : 0));
    return chunks(missing, pair.settings.recordSize).flatMap((record): Action[] => [
      { do: 'write-record', file: pair.id, data: toHex(record) },
      { do: 'commit' },
    ]);
  });
  const needsOwnCommit =
    cleared.length > 0 || (!records.length && stale.some(({ settings }) => settings.type === 'backup'));
  return [
    ...cleared.map(({ id, settings }): Action => ({
      do: 'change-rights',
      file: id,
      rights: rightsForClearing(settings),
    })),
    ...stale.map(({ id, data }): Action => ({ do: 'write-data', file: id, data })),
    ...cleared.map(({ id }): Action => ({ do: 'clear-records', file: id })),
    ...(needsOwnCommit ? [{ do: 'commit' } as const] : []),
    ...records,
    ...pairs
      .filter((pair) => cleared.includes(pair) || pair.rightsNow !== pair.settings.rights)
      .map(({ id, settings }): Action => ({ do: 'change-rights', file: id, rights: settings.rights })),
  ];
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

interface Options {
  mayDelete: boolean;
  /** Every key is proved and every file read back. Otherwise, only those that change. */
  whole: boolean;
}

export function planApplication(
  current: ApplicationImage | undefined,
  wanted: ApplicationImage,
  { mayDelete, whole }: Options,
): Step[] {
  const doomed = current?.files.filter((file) => !canStay(file, wanted)) ?? [];
  // A file whose settings could not be read is not known to be wrong.
  const blocker = doomed.find(({ settings }) => !mayDelete || !settings);
  if (blocker)
    throw unexpected(`file ${hexNumber(blocker.id)} of ${wanted.aid} is extra, or of another type or size`);
  const pairs = pairFiles(
    current && { ...current, files: current.files.filter((file) => !doomed.includes(file)) },
    wanted,
  ).filter(
    ({ data, dataNow, settings, rightsNow }) => whole || data !== dataNow || settings.rights !== rightsNow,
  );

  const isNumber = ({ id }: Pair): number => Number(id === DirectoryFile.cardNumber);
  const withRights = (rights: string): Pair[] => pairs.filter(({ settings }) => settings.rights === rights);
  const sealed = withRights(ProfileRights.sealed).sort((a, b) => isNumber(a) - isNumber(b));
  // A provider's file is only made. Reading it back proves its communication mode.
  const providers = whole ? withRights(ProfileRights.provider) : [];
  const changeable = pairs.filter((pair) => !sealed.includes(pair) && !providers.includes(pair));
  const behindPin = changeable.filter(({ settings }) => parseRights(settings.rights).read === KeyNumber.pin);
  const verify = ({ wanted: file }: Pair): Action => ({ do: 'verify', file });
  const under = (keyNo: number, work: Action[]): Action[] => {
    const isProved = whole || current!.keys!.versions[keyNo] !== wanted.keys!.versions[keyNo];
    if (keyNo >= wanted.keys!.count || !(isProved || work.length)) return [];
    return [{ do: 'authenticate', keyNo, key: isProved ? 'wanted' : 'held' }, ...work];
  };
  const writing = under(KeyNumber.write, [
    ...planWrites(changeable),
    ...changeable.filter((pair) => !behindPin.includes(pair)).map(verify),
    ...providers.filter(({ exists }) => !exists).map(verify),
    ...sealed.flatMap(planSealing),
  ]);
  const third = under(KeyNumber.pin, behindPin.map(verify));

  const actions = [
    ...planStructure(current, wanted, pairs, doomed, whole),
    // The check key is proved first, so that the card number stays the last thing done.
    ...(wanted.aid === DIRECTORY_AID ? [...third, ...writing] : [...writing, ...third]),
  ];
  return actions.map((action) => ({ ...action, aid: wanted.aid }));
}
