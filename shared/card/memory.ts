import { roundUp } from '../bytes';
import { holdsRecords, type ApplicationImage, type FileSettings, type KeyType } from './image';

/** NXP's rule is not public. These are estimates, fitted to cards that others have measured. */
export interface MemoryRule {
  application: number;
  perKey: Record<KeyType, number>;
  valueFile: number;
  recordFile: number;
}

export const BLOCK = 32;

/** Reproduces two real EV1 4K cards to the byte. */
export const BEST_FIT: MemoryRule = {
  application: 64,
  perKey: { '3des': 16, aes: 20, '3k3des': 28 },
  valueFile: 32,
  recordFile: 64,
};

/** Decides whether a card is written, since memory once taken is never given back. */
export const CAUTIOUS: MemoryRule = {
  application: 96,
  perKey: { '3des': 20, aes: 20, '3k3des': 28 },
  valueFile: 64,
  recordFile: 64,
};

export function inBlocks(bytes: number): number {
  return roundUp(bytes, BLOCK);
}

export function keysCost(count: number, type: KeyType, rule: MemoryRule): number {
  return rule.application + inBlocks(rule.perKey[type] * count);
}

/** Two file entries share a block. */
export function entriesCost(files: number): number {
  return BLOCK * Math.ceil(files / 2);
}

export function fileCost(settings: FileSettings | undefined, rule: MemoryRule): number {
  if (holdsRecords(settings)) return inBlocks(settings.recordSize * settings.maxRecords) + rule.recordFile;
  if (settings?.type === 'standard') return inBlocks(settings.size);
  if (settings?.type === 'backup') return 2 * inBlocks(settings.size);
  return rule.valueFile;
}

export function applicationCost({ keys, files }: ApplicationImage, rule: MemoryRule): number {
  const fixed = keysCost(keys?.count ?? 1, keys?.type ?? '3des', rule) + entriesCost(files.length);
  return files.reduce((sum, file) => sum + fileCost(file.settings, rule), fixed);
}

export function totalCost(applications: ApplicationImage[], rule: MemoryRule): number {
  return applications.reduce((sum, application) => sum + applicationCost(application, rule), 0);
}
