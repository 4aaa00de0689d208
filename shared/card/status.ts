import { hexNumber } from '../bytes';

export const Status = {
  ok: 0x00,
  interrupted: 0x0b,
  noChanges: 0x0c,
  outOfMemory: 0x0e,
  unknownCommand: 0x1c,
  integrityError: 0x1e,
  noSuchKey: 0x40,
  lengthError: 0x7e,
  /** How Read_Sig reports success. */
  signed: 0x90,
  permissionDenied: 0x9d,
  parameterError: 0x9e,
  noSuchApplication: 0xa0,
  applicationDamaged: 0xa1,
  authenticationError: 0xae,
  moreFrames: 0xaf,
  boundaryError: 0xbe,
  cardDamaged: 0xc1,
  commandAborted: 0xca,
  cardDisabled: 0xcd,
  tooManyApplications: 0xce,
  duplicate: 0xde,
  writeCutShort: 0xee,
  noSuchFile: 0xf0,
  fileDamaged: 0xf1,
} as const;

const MEANINGS: Record<number, string> = {
  [Status.ok]: 'success',
  [Status.signed]: 'success',
  [Status.interrupted]: 'the command was interrupted',
  [Status.noChanges]: 'nothing was waiting to be saved',
  [Status.outOfMemory]: 'the card is out of memory',
  [Status.unknownCommand]: 'the card does not know this command',
  [Status.integrityError]: 'wrong checksum, MAC or padding',
  [Status.noSuchKey]: 'there is no key of that number',
  [Status.lengthError]: 'the command has the wrong length',
  [Status.permissionDenied]: 'the card’s settings do not allow this',
  [Status.parameterError]: 'a parameter is not valid',
  [Status.noSuchApplication]: 'there is no such application',
  [Status.applicationDamaged]: 'the application is damaged beyond repair',
  [Status.authenticationError]: 'the right key has not been proved',
  [Status.moreFrames]: 'more to come',
  [Status.boundaryError]: 'outside the limits of the file',
  [Status.cardDamaged]: 'the card is damaged beyond repair',
  [Status.commandAborted]: 'the previous command was left unfinished',
  [Status.cardDisabled]: 'the card has disabled itself',
  [Status.tooManyApplications]: 'the card already has 28 applications',
  [Status.duplicate]: 'that application or file already exists',
  [Status.writeCutShort]: 'a write lost power and was rolled back',
  [Status.noSuchFile]: 'there is no such file',
  [Status.fileDamaged]: 'the file is damaged beyond repair',
};

/** ISO 7816-4, by whole status word, then by first byte. */
const ISO_MEANINGS: Record<string, string> = {
  '9000': 'success',
  '6281': 'part of the data may be corrupt',
  '6282': 'the data ended early',
  '6300': 'the reader could not complete the operation',
  '6581': 'memory failure',
  '6700': 'wrong length',
  '6982': 'security status not satisfied',
  '6983': 'authentication is blocked',
  '6985': 'conditions of use not satisfied',
  '6986': 'command not allowed',
  '6A80': 'wrong data',
  '6A81': 'function not supported',
  '6A82': 'file or application not found',
  '6A83': 'record not found',
  '6A84': 'not enough memory',
  '6A86': 'wrong parameters P1 and P2',
  '6B00': 'wrong parameters P1 and P2',
  '6D00': 'instruction not supported',
  '6E00': 'class not supported',
  '6F00': 'failed, with no reason given',
  '61': 'more data is waiting',
  '62': 'warning, memory unchanged',
  '63': 'warning, memory changed',
  '64': 'failed, memory unchanged',
  '65': 'failed, memory changed',
  '68': 'a function of the class is not supported',
  '69': 'command not allowed',
  '6A': 'wrong parameters',
  '6C': 'wrong expected length',
};

export const DESFIRE_SW1 = 0x91;

/** A status word that does not begin 91 came from the reader or the ISO layer. */
export function describeStatusWord(word: number): string {
  if (word >> 8 === DESFIRE_SW1) return MEANINGS[word & 0xff] ?? 'unknown DESFire status';
  const meaning = ISO_MEANINGS[hexNumber(word, 4)] ?? ISO_MEANINGS[hexNumber(word >> 8)];
  return `${meaning ?? 'unknown status'} (ISO 7816-4)`;
}
