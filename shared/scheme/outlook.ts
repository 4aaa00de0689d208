import { CHIP_IDS, CHIPS, MAX_APPLICATIONS, type ChipId } from '../card/chips';
import { findApplication, type CardImage } from '../card/image';
import { BLOCK, CAUTIOUS, entriesCost, fileCost, keysCost, totalCost } from '../card/memory';
import { blankImage, budget, type Budget } from '../citizen/budget';
import { layOut } from '../citizen/layout';
import { ITSO_AID, ITSO_BYTES, ProfileRights } from '../citizen/profile';
import { memoryUse, type MemoryUse } from '../inspect/memory-parts';
import { listed } from '../words';
import type { Scheme, Service } from './scheme';
import { specimenHolder, type SpecimenKind } from './specimen';

export const STANDARD_CHIPS = ['d40', 'ev1-2k', 'ev1-4k', 'ev1-8k'] as const satisfies ChipId[];

/** The standard's Table 2: citizen applications besides the directory. No rule gives all seven figures. */
export const TABLE_2: Partial<Record<ChipId, { alone: number; withItso?: number }>> = {
  d40: { alone: 7, withItso: 4 },
  'ev1-2k': { alone: 4 },
  'ev1-4k': { alone: 8, withItso: 5 },
  'ev1-8k': { alone: 15, withItso: 12 },
};

export type Verdict = 'fits' | 'tight' | 'does not fit';

/** Past this share of a chip, a card has little room to be amended. */
const TIGHT = 0.9;

const access = { comms: 0, rights: ProfileRights.open };
/** The standard's typical service (section 3): an index of two blocks and a Free Access File of four. */
const TYPICAL_SERVICE_BYTES =
  keysCost(2, '3des', CAUTIOUS) +
  entriesCost(2) +
  fileCost({ type: 'linear', ...access, recordSize: 32, maxRecords: 2, records: 0 }, CAUTIOUS) +
  fileCost({ type: 'backup', ...access, size: 128 }, CAUTIOUS);

export interface Outlook {
  verdict: Verdict;
  budget: Budget;
  use: MemoryUse;
  moreServices: number;
}

export function specimenImage(scheme: Scheme, kind: SpecimenKind, chip: ChipId = 'ev1-4k'): CardImage {
  return layOut(scheme, specimenHolder(scheme, kind), { chip, uid: '', keyVersion: 1 });
}

function verdictOf({ fits, cautiousBytes, capacity }: Budget): Verdict {
  return !fits ? 'does not fit' : cautiousBytes > TIGHT * capacity ? 'tight' : 'fits';
}

/** How a card with every service would sit on `card`: a blank of some chip, or one that has been read. */
export function outlookOn(card: CardImage & { chip: ChipId }, scheme: Scheme, kind: SpecimenKind): Outlook {
  const wanted = specimenImage(scheme, kind, card.chip);
  const sums = budget(card, wanted, scheme);
  const reservesItso = scheme.keepItsoRoom && !findApplication(card, ITSO_AID);
  const applications = [
    ...card.applications.filter(({ aid }) => !findApplication(wanted, aid)),
    ...(reservesItso ? blankImage(card.chip, true).applications : []),
    ...wanted.applications,
  ];
  const room = Math.floor((sums.capacity - sums.cautiousBytes) / TYPICAL_SERVICE_BYTES);
  return {
    verdict: verdictOf(sums),
    budget: sums,
    use: memoryUse(
      { ...wanted, applications },
      sums.cautiousBytes,
      (aid) => card.freeMemory === undefined || !findApplication(card, aid),
    ),
    moreServices: sums.fits ? Math.min(room, MAX_APPLICATIONS - applications.length) : 0,
  };
}

/** Those in use, and the standard's four to compare them with. Smallest first. */
export function chipsToShow({ chips }: Scheme, ...more: ChipId[]): ChipId[] {
  return [...new Set([...STANDARD_CHIPS, ...chips, ...more])].sort(
    (a, b) => CHIPS[a].capacity - CHIPS[b].capacity,
  );
}

/** The smallest with room for changes, or failing that with any room. Never the D40, whose keys can be recovered. */
export function chipToBuy(scheme: Scheme, kind: SpecimenKind): ChipId | undefined {
  const wanted = specimenImage(scheme, kind);
  const bySize = (chips: ChipId[]): ChipId[] =>
    chips.filter((chip) => chip !== 'd40').sort((a, b) => CHIPS[a].sizeCode - CHIPS[b].sizeCode);
  const offered = bySize([...scheme.chips, ...STANDARD_CHIPS, ...CHIP_IDS]);
  const first = (verdict: Verdict): ChipId | undefined =>
    offered.find((chip) => verdictOf(budget(blankImage(chip), wanted, scheme)) === verdict);
  return first('fits') ?? first('tight');
}

/** The chips in use that have too little memory, smallest first. */
export function shortChips(scheme: Scheme, kind: SpecimenKind): { chip: ChipId; short: number }[] {
  const needed = costOf(scheme, kind);
  return scheme.chips
    .map((chip) => ({ chip, short: needed - CHIPS[chip].capacity }))
    .filter(({ short }) => short > 0)
    .sort((a, b) => b.short - a.short);
}

/** Least first. `harmless`: every card holds what it did. `privacy`: anyone could read what took a PIN. */
const HARMS = ['harmless', 'loss', 'privacy'] as const;

export interface Saving {
  change: string;
  harm: (typeof HARMS)[number];
  /** What it costs, if it is not harmless. */
  price?: string;
  bytes: number;
  scheme: Scheme;
}

function costOf(scheme: Scheme, kind: SpecimenKind): number {
  return (
    totalCost(specimenImage(scheme, kind).applications, CAUTIOUS) + (scheme.keepItsoRoom ? ITSO_BYTES : 0)
  );
}

type Candidate = Omit<Saving, 'bytes'>;

function candidatesIn(scheme: Scheme, service: Service, at: number): Candidate[] {
  const { name, items } = service;
  const changed = (changes: Partial<Service>): Scheme => ({
    ...scheme,
    services: scheme.services.with(at, { ...service, ...changes }),
  });
  const moved = (from: 'own-file' | 'pin'): Scheme =>
    changed({
      items: items.map((item) => (item.storage === from ? { ...item, storage: 'free-access' } : item)),
    });
  const harmless = (change: string, smaller: Scheme): Candidate => ({
    change,
    harm: 'harmless',
    scheme: smaller,
  });
  const secrets = items.filter(({ storage }) => storage === 'pin').map((item) => `“${item.name}”`);
  const withdrawal: Candidate = {
    change: `Stop offering ${name}`,
    harm: 'loss',
    price: `No new, replaced or renewed card would have ${name}.`,
    scheme: { ...scheme, services: scheme.services.toSpliced(at, 1) },
  };
  return [
    harmless(
      `Cut the Free Access File of ${name} to the standard’s 128 bytes`,
      changed({ fileSize: Math.min(128, service.fileSize) }),
    ),
    harmless(
      `Cut the index of ${name} to one spare record`,
      changed({ indexCapacity: Math.min(service.indexCapacity, items.length + 1) }),
    ),
    harmless(
      `Make the item files of ${name} no larger than they need be`,
      changed({ items: items.map((item) => ({ ...item, fileSize: Math.min(BLOCK, item.fileSize) })) }),
    ),
    harmless(`Move the free items of ${name} out of files of their own`, moved('own-file')),
    {
      change: `Take the PIN off ${name}`,
      harm: 'privacy',
      price: `Any phone could read ${listed(secrets)}.`,
      scheme: moved('pin'),
    },
    ...(at ? [withdrawal] : []),
  ];
}

function candidates(scheme: Scheme): Candidate[] {
  return [
    {
      change: 'Stop keeping room for ITSO',
      harm: 'loss',
      price: 'A travel pass might not fit on the card later.',
      scheme: { ...scheme, keepItsoRoom: false },
    },
    {
      change: 'Cut the directory to one spare record',
      harm: 'harmless',
      scheme: {
        ...scheme,
        directoryCapacity: Math.min(scheme.directoryCapacity, scheme.services.length + 1),
      },
    },
    {
      change: 'Remove the scheme’s own files',
      harm: 'loss',
      price: 'Terminals that read them would not find them on new cards.',
      scheme: { ...scheme, files: [] },
    },
    ...scheme.services.flatMap((service, at) => candidatesIn(scheme, service, at)),
  ];
}

/**
 * The harmless first, and then the largest. Each is found by making the change and costing the card again. Of the
 * services that could go, only the dearest is named.
 */
export function savings(scheme: Scheme, kind: SpecimenKind = 'typical'): Saving[] {
  const now = costOf(scheme, kind);
  const found = candidates(scheme)
    .map((candidate) => ({ ...candidate, bytes: now - costOf(candidate.scheme, kind) }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => HARMS.indexOf(a.harm) - HARMS.indexOf(b.harm) || b.bytes - a.bytes);
  const dropsService = (saving: Saving): boolean => saving.scheme.services.length < scheme.services.length;
  return found.filter((saving) => !dropsService(saving) || saving === found.find(dropsService));
}
