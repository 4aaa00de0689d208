import type { Hex } from '../bytes';

// Standard 2.1
export const DIRECTORY_AID = 'F40110';
export const CCDA_AID = 'F40111';
export const CCDA_USID = '0001';

export function isCitizenAid(aid: Hex): boolean {
  return aid >= DIRECTORY_AID && aid <= 'F4013F';
}

export function isServiceAid(aid: Hex): boolean {
  return aid >= 'F40112' && aid <= 'F4012F';
}

export const ITSO_AID = 'A00216';
/** Standard 3: ITSO's default configuration. */
export const ITSO_BYTES = 1760;

// Standard 2.2 and 2.3.1
export const DirectoryFile = { services: 0, cardNumber: 1, expiry: 2, versions: 3 } as const;
export const ServiceFile = { index: 0, freeAccess: 1, firstData: 2 } as const;
export const DIRECTORY_RECORD_SIZE = 5;
export const INDEX_RECORD_SIZE = 3;
export const PADDING = 0xff;

export const Tag = { wrapper: 'E0', label: '50', cardNumber: 'DF23', expiry: 'DF63' } as const;

/** An item's format byte is its place in this list. */
export const FORMATS = ['ascii', 'bcd', 'date'] as const;
export type Format = (typeof FORMATS)[number];

/** The directory has no PIN key, and a service no check key. */
export const KeyNumber = { master: 0, write: 1, pin: 2, check: 2 } as const;

export function isPinSlot(aid: Hex, keyNo: number): boolean {
  return keyNo === KeyNumber.pin && aid !== DIRECTORY_AID;
}

/** Anyone may list; only the master key creates, deletes and changes keys. */
export const KEY_SETTINGS = 0x0b;

/** Read, write, read-write, change. */
export const ProfileRights = {
  open: 'E1F1',
  sealed: 'EFFF',
  pin: '21F1',
  /** Never free to read: on a value file, that right also lets anyone debit. */
  provider: '1110',
} as const;
