import { MAX_APPLICATIONS, type ChipId } from '../card/chips';
import { findApplication, type CardImage } from '../card/image';
import { BEST_FIT, CAUTIOUS, entriesCost, fileCost, keysCost, totalCost } from '../card/memory';
import { blankImage, budget, type Budget } from '../citizen/budget';
import { layOut } from '../citizen/layout';
import { ITSO_AID, ITSO_BYTES, ProfileRights } from '../citizen/profile';
import { memoryUse, type MemoryUse } from '../inspect/memory-parts';
import type { Scheme } from './scheme';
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
    verdict: !sums.fits ? 'does not fit' : sums.cautiousBytes > TIGHT * sums.capacity ? 'tight' : 'fits',
    budget: sums,
    use: memoryUse({ ...wanted, applications }, sums.usedBytes > 0 ? sums.bytes : undefined),
    moreServices: sums.fits ? Math.min(room, MAX_APPLICATIONS - applications.length) : 0,
  };
}

export interface Saving {
  change: string;
  bytes: number;
  scheme: Scheme;
}

function costOf(scheme: Scheme): number {
  return (
    totalCost(specimenImage(scheme, 'typical').applications, BEST_FIT) +
    (scheme.keepItsoRoom ? ITSO_BYTES : 0)
  );
}

function candidates(scheme: Scheme): Omit<Saving, 'bytes'>[] {
  const ofServices = scheme.services.flatMap((service, at) => {
    const changed = (changes: Partial<typeof service>): Scheme => ({
      ...scheme,
      services: scheme.services.with(at, { ...service, ...changes }),
    });
    const moved = (from: 'own-file' | 'pin'): Scheme =>
      changed({
        items: service.items.map((item) =>
          item.storage === from ? { ...item, storage: 'free-access' } : item,
        ),
      });
    return [
      {
        change: `Cut ${service.name}’s Free Access File to the standard’s 128 bytes`,
        scheme: changed({ fileSize: Math.min(128, service.fileSize) }),
      },
      {
        change: `Cut ${service.name}’s index to one spare record`,
        scheme: changed({ indexCapacity: Math.min(service.indexCapacity, service.items.length + 1) }),
      },
      { change: `Move ${service.name}’s free items out of files of their own`, scheme: moved('own-file') },
      {
        change: `Put ${service.name}’s PIN items in its Free Access File, where anyone can read them`,
        scheme: moved('pin'),
      },
      ...(at
        ? [
            {
              change: `Stop offering ${service.name}`,
              scheme: { ...scheme, services: scheme.services.filter((other) => other !== service) },
            },
          ]
        : []),
    ];
  });
  return [
    { change: 'Stop keeping room for ITSO', scheme: { ...scheme, keepItsoRoom: false } },
    {
      change: 'Cut the directory to one spare record',
      scheme: {
        ...scheme,
        directoryCapacity: Math.min(scheme.directoryCapacity, scheme.services.length + 1),
      },
    },
    { change: 'Remove the scheme’s own files', scheme: { ...scheme, files: [] } },
    ...ofServices,
  ];
}

/** Each is found by making the change and costing the card again. Of the services that could go, only the dearest is named. */
export function savings(scheme: Scheme): Saving[] {
  const now = costOf(scheme);
  const found = candidates(scheme)
    .map((candidate) => ({ ...candidate, bytes: now - costOf(candidate.scheme) }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes);
  const dropsService = (saving: Saving): boolean => saving.scheme.services.length < scheme.services.length;
  return found.filter((saving) => !dropsService(saving) || saving === found.find(dropsService));
}
