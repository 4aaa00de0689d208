import { equalBytes, toHex } from '../bytes';
import { ITSO_AID } from '../citizen/profile';
import { crcB } from '../crc';
import type { IsoDate } from '../dates';
import { bytesOf, findApplication, findFile, type CardImage } from './image';

export const ITSO_SHELL_FILE = 0x0f;

export interface ItsoShell {
  /** 18 digits. */
  cardNumber: string;
  expiry: IsoDate;
  /** In bytes, the checksum included. */
  length: number;
  checksumGood: boolean;
}

const ITSO_ISSUER = '633597';
const SHORTEST_SHELL = 24;
const EXPIRY_DAYS = 1 << 14;

export function parseItsoShell(bytes: Uint8Array): ItsoShell | undefined {
  const length = 4 * ((bytes[0] ?? 0) >> 2);
  const cardNumber = toHex(bytes.subarray(2, 11));
  if (length < SHORTEST_SHELL || length > bytes.length || !cardNumber.startsWith(ITSO_ISSUER))
    return undefined;
  // Zero stands for the top of the range.
  const days = ((bytes[14]! << 8) | bytes[15]!) % EXPIRY_DAYS || EXPIRY_DAYS;
  return {
    cardNumber,
    expiry: new Date(Date.UTC(1997, 0, 1 + days)).toISOString().slice(0, 10),
    length,
    checksumGood: equalBytes(crcB(bytes.subarray(0, length - 2)), bytes.subarray(length - 2, length)),
  };
}

/** Empty where the card has ITSO but its shell could not be read. */
export function itsoOf(image: CardImage): Partial<ItsoShell> | undefined {
  const application = findApplication(image, ITSO_AID);
  const shell = bytesOf(findFile(application, ITSO_SHELL_FILE));
  return application && ((shell && parseItsoShell(shell)) ?? {});
}
