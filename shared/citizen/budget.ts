import { CHIPS, highestFileId, MAX_APPLICATIONS, type ChipId } from '../card/chips';
import { canStay, findApplication, type ApplicationImage, type CardImage } from '../card/image';
import { applicationCost, BEST_FIT, CAUTIOUS, totalCost, type MemoryRule } from '../card/memory';
import { counted } from '../words';
import { isCitizenAid, ITSO_AID, ITSO_BYTES } from './profile';

export interface Budget {
  fits: boolean;
  /** Both estimates count what the card holds already, so either can be set against `capacity`. */
  bytes: number;
  /** The figure that decides, and so the one to show. */
  cautiousBytes: number;
  capacity: number;
  /** Memory taken before this card is written. */
  usedBytes: number;
  /** The part of either estimate that is room kept for ITSO. */
  keptBytes: number;
  /** Why it does not fit, if it does not. */
  obstacle?: { code: 'no-room' | 'unsuitable-card'; message: string };
}

type CardInHand = CardImage & { chip: ChipId };

export function blankImage(chip: ChipId, withItso = false): CardInHand {
  return {
    family: 'desfire',
    chip,
    uid: '',
    freeMemory: CHIPS[chip].capacity - (withItso ? ITSO_BYTES : 0),
    listing: 'complete',
    applications: withItso ? [{ aid: ITSO_AID, listing: 'partial', files: [] }] : [],
  };
}

/** Whether `wanted` can be written on the card in hand, which may hold part of it already. */
export function budget(
  current: CardInHand,
  wanted: CardImage,
  { keepItsoRoom = false, lostBytes = 0 } = {},
): Budget {
  const kept = keepItsoRoom && !findApplication(current, ITSO_AID) ? ITSO_BYTES : 0;
  const { capacity, name } = CHIPS[current.chip];
  const free = freeMemoryOf(current, lostBytes);
  // What is there already and can stay costs nothing more.
  const begun = current.applications.flatMap((application) => {
    const target = findApplication(wanted, application.aid);
    return target
      ? {
          ...application,
          files: application.files.filter((file) => canStay(file, target)),
        }
      : [];
  });
  const needed = (rule: MemoryRule): number =>
    totalCost(wanted.applications, rule) - totalCost(begun, rule) + kept;
  const usedBytes = capacity - free;

  let obstacle: Budget['obstacle'];
  const limit = chipLimit(current, wanted);
  if (limit) obstacle = { code: 'unsuitable-card', message: limit };
  else if (needed(CAUTIOUS) > free) {
    const message =
      `There is too little memory: this card needs up to ${counted(needed(CAUTIOUS), 'byte')}${kept ? ', counting the room kept for ITSO' : ''}, and the ${name} ` +
      `has ${current.chip === 'd40' ? 'about ' : ''}${counted(free, 'byte')} free. ` +
      'Choose fewer services or use a larger card.';
    obstacle = { code: 'no-room', message };
  }
  return {
    fits: !obstacle,
    bytes: usedBytes + needed(BEST_FIT),
    cautiousBytes: usedBytes + needed(CAUTIOUS),
    capacity,
    usedBytes,
    keptBytes: kept,
    obstacle,
  };
}

/** "416 to spare", or "352 short". */
export function marginInWords({ cautiousBytes, capacity }: Budget): string {
  const left = capacity - cautiousBytes;
  return `${Math.abs(left).toLocaleString('en-GB')} ${left < 0 ? 'short' : 'to spare'}`;
}

/** As the desk and the command line put it, in the figures of a refusal. */
export function needInWords(sums: Budget): string {
  const { cautiousBytes, capacity, usedBytes, keptBytes } = sums;
  return (
    `needs up to ${counted(cautiousBytes - usedBytes, 'byte')} of the ${(capacity - usedBytes).toLocaleString('en-GB')} free` +
    `${keptBytes ? ', counting the room kept for ITSO' : ''}: ${marginInWords(sums)}`
  );
}

/** An application that hides its files is allowed as much as ITSO. */
export function cautiousCost(application: ApplicationImage): number {
  return Math.max(
    applicationCost(application, CAUTIOUS),
    application.listing === 'complete' ? 0 : ITSO_BYTES,
  );
}

/** A D40 cannot be asked for its free memory. */
export function freeMemoryOf({ chip, freeMemory, applications }: CardInHand, lostBytes: number): number {
  const used = applications.reduce((sum, application) => sum + cautiousCost(application), lostBytes);
  return freeMemory ?? Math.max(0, CHIPS[chip].capacity - used);
}

function chipLimit(current: CardInHand, wanted: CardImage): string | undefined {
  const count =
    current.applications.filter(({ aid }) => !isCitizenAid(aid)).length + wanted.applications.length;
  if (count > MAX_APPLICATIONS) {
    return `The card would have ${count} applications, and a DESFire holds ${MAX_APPLICATIONS}. Choose fewer services.`;
  }
  if (current.chip !== 'd40') return undefined;
  for (const { aid, keys, files } of wanted.applications) {
    if (keys?.type === 'aes')
      return `Service ${aid} uses AES keys, which a D40 lacks. Use an EV1 or later card.`;
    if (files.some(({ id, settings }) => settings && id > highestFileId('d40', settings.type))) {
      return `Service ${aid} has more than the 6 data files that a D40 allows. Use an EV1 or later card.`;
    }
  }
  return undefined;
}
