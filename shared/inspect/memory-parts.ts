import type { Hex } from '../bytes';
import { CHIPS } from '../card/chips';
import { bytesOf, holdsRecords, type ApplicationImage, type CardImage, type FileImage } from '../card/image';
import { applicationCost, BEST_FIT, entriesCost, fileCost, inBlocks, keysCost } from '../card/memory';
import { cautiousCost } from '../citizen/budget';
import { decodeCitizen } from '../citizen/decode';
import { isCitizenAid, ITSO_AID, ITSO_BYTES, PADDING } from '../citizen/profile';
import { counted } from '../words';
import { applicationName, fileName } from './places';

export type PartKind = 'data' | 'padding' | 'backup' | 'overhead' | 'margin' | 'itso' | 'lost' | 'free';

export interface MemoryPart {
  kind: PartKind;
  bytes: number;
  aid?: Hex;
  /** The application, or what stands in for one. */
  owner: string;
  file?: string;
  /** How the figure is reached. */
  sum: string;
}

export interface MemoryUse {
  parts: MemoryPart[];
  /** Undefined for a chip that we do not know. */
  capacity?: number;
  /** Whether the free memory is the card's own figure, not an estimate. */
  measured: boolean;
}

type Share = Pick<MemoryPart, 'kind' | 'bytes' | 'sum'>;

function dataLength(aid: Hex, file: FileImage, declared: number): number {
  const bytes = bytesOf(file);
  if (!bytes) return declared;
  return Math.min(
    declared,
    isCitizenAid(aid) ? bytes.findLastIndex((byte) => byte !== PADDING) + 1 : bytes.length,
  );
}

function fileShares(aid: Hex, file: FileImage): Share[] {
  const { settings } = file;
  const declared = holdsRecords(settings)
    ? settings.recordSize * settings.maxRecords
    : settings && 'size' in settings
      ? settings.size
      : undefined;
  if (declared === undefined) {
    const sum =
      settings?.type === 'value'
        ? 'A value file takes one block.'
        : 'Its size is not known: one block is the least.';
    return [{ kind: 'data', bytes: fileCost(settings, BEST_FIT), sum }];
  }
  const [used, blocks] = [dataLength(aid, file, declared), inBlocks(declared)];
  const extra = fileCost(settings, BEST_FIT) - blocks;
  return [
    { kind: 'data', bytes: used, sum: `${used} of its ${counted(declared, 'byte')} are in use.` },
    {
      kind: 'padding',
      bytes: blocks - used,
      sum: `${declared - used} spare in the file, and ${blocks - declared} to fill its last 32-byte block.`,
    },
    settings?.type === 'backup'
      ? {
          kind: 'backup',
          bytes: extra,
          sum: `The chip keeps a second copy of all ${blocks} bytes, so that a write cannot be torn.`,
        }
      : { kind: 'overhead', bytes: extra, sum: 'A record file takes two blocks more than its records.' },
  ];
}

function applicationParts(application: ApplicationImage, owner: string): MemoryPart[] {
  const { aid, keys, files, listing } = application;
  if (aid === ITSO_AID) {
    const known = listing === 'complete';
    const sum = known
      ? `Its ${counted(files.length, 'file')}, keys and overheads.`
      : 'The standard’s figure for ITSO’s default set-up.';
    return [
      { kind: 'itso', aid, owner, bytes: known ? applicationCost(application, BEST_FIT) : ITSO_BYTES, sum },
    ];
  }
  const [forKeys, forEntries] = [
    keysCost(keys?.count ?? 1, keys?.type ?? '3des', BEST_FIT),
    entriesCost(files.length),
  ];
  const sum = `${forKeys} for the application and ${counted(keys?.count ?? 1, 'key')}, and ${forEntries} to list ${counted(files.length, 'file')}.`;
  return [
    { kind: 'overhead', aid, owner, bytes: forKeys + forEntries, sum },
    ...files.flatMap((file) =>
      fileShares(aid, file).map((share) => ({ ...share, aid, owner, file: fileName(aid, file.id) })),
    ),
  ];
}

export function bytesIn(parts: { bytes: number }[]): number {
  return parts.reduce((sum, { bytes }) => sum + bytes, 0);
}

function withMargin(application: ApplicationImage, parts: MemoryPart[]): MemoryPart[] {
  const sum =
    application.listing === 'complete'
      ? 'NXP does not publish what keys and applications cost, so the highest likely figure is allowed.'
      : 'It hides its files, so it is allowed as much as ITSO.';
  const { aid, owner } = parts[0]!;
  return [...parts, { kind: 'margin', aid, owner, bytes: cautiousCost(application) - bytesIn(parts), sum }];
}

/**
 * What takes a card's memory, by the best-fitting rule. The card's own free memory wins where it is known; for a
 * card that is yet to be written, `usedInAll` carries that figure forward. An application that `isEstimated` is
 * brought up to the cautious count.
 */
export function memoryUse(
  image: CardImage,
  usedInAll?: number,
  isEstimated: (aid: Hex) => boolean = () => false,
): MemoryUse {
  const citizen = decodeCitizen(image);
  const parts = [...image.applications]
    .sort((a, b) => (a.aid < b.aid ? -1 : 1))
    .flatMap((application) => {
      const own = applicationParts(application, applicationName(application.aid, citizen));
      return isEstimated(application.aid) ? withMargin(application, own) : own;
    });
  const capacity = image.chip === 'unknown' ? undefined : CHIPS[image.chip].capacity;
  const [used, measured] = [bytesIn(parts), image.freeMemory !== undefined];
  const taken = usedInAll ?? (measured ? (capacity ?? 0) - image.freeMemory! : used);
  const free = image.freeMemory ?? Math.max(0, (capacity ?? 0) - taken);
  const lostSum =
    'The card has this much less free than its files explain. Deleting gives no memory back: only a format does.';
  parts.push(
    { kind: 'lost', owner: 'Lost or unexplained', bytes: taken - used, sum: lostSum },
    {
      kind: 'free',
      owner: 'Free',
      bytes: free,
      sum: measured ? 'As the card itself reports.' : `${capacity} on a blank chip, less ${taken}.`,
    },
  );
  return { parts: parts.filter(({ bytes }) => bytes > 0), capacity, measured };
}

/** As the desk would judge the card: by its own count, or failing that by the cautious one. */
export function decidingUse(image: CardImage): MemoryUse {
  return memoryUse(image, undefined, () => image.freeMemory === undefined);
}

/** One application, or the memory that is lost: what a chart draws as one piece. */
export interface Segment {
  key: string;
  name: string;
  kind: 'citizen' | 'other' | 'lost';
  bytes: number;
  parts: MemoryPart[];
}

/** The citizen card's own come first. `names` are by AID, in place of labels. */
export function segmentsOf({ parts }: MemoryUse, names: Record<Hex, string> = {}): Segment[] {
  const taken = parts.filter(({ kind }) => kind !== 'free');
  const segments = [...new Set(taken.map(({ aid }) => aid))].map((aid): Segment => {
    const own = taken.filter((part) => part.aid === aid);
    const kind = !aid ? 'lost' : isCitizenAid(aid) ? 'citizen' : 'other';
    return {
      key: aid ?? kind,
      name: names[aid ?? ''] ?? own[0]!.owner,
      kind,
      bytes: bytesIn(own),
      parts: own,
    };
  });
  return (['citizen', 'other', 'lost'] as const).flatMap((kind) =>
    segments.filter((segment) => segment.kind === kind),
  );
}
