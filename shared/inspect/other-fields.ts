import { fromLittleEndian, hexNumber } from '../bytes';
import { holdsRecords, type FileSettings } from '../card/image';
import type { ItsoShell } from '../card/itso';
import { between } from '../citizen/tlv';
import { dateInWords } from '../dates';
import { hexOf, rawField, sequence, type Field } from './field';

const NXP = 'NXP DESFire specification';
const ITSO = 'ITSO TS 1000';
const MAX_LISTED_RECORDS = 256;

type Part = [length: number, label: string, meaning: string, value?: string];

function fixedFields(bytes: Uint8Array, clause: string, parts: Part[]): Field[] {
  const fields = sequence(
    0,
    parts.map(([length, label, meaning, value = '']) => ({
      length,
      label,
      meaning,
      value,
      clause,
      role: 'value',
    })),
  );
  const end = parts.reduce((sum, [length]) => sum + length, 0);
  return [
    ...fields
      .filter(({ length }) => length)
      .map((field) => ({ ...field, value: field.value || hexOf(bytes, field) })),
    ...rawField(
      bytes,
      between(end, bytes.length),
      'Unused',
      'Beyond the fields that are defined.',
      clause,
      'padding',
    ),
  ];
}

/** A file whose layout is its owner's business. */
export function opaqueFields(
  bytes: Uint8Array,
  settings: FileSettings | undefined,
  meaning: string,
  clause = 'Outside the standard',
): Field[] {
  if (settings?.type === 'value' && bytes.length === 4) {
    const value = String(fromLittleEndian(bytes, 0, 4));
    return [
      {
        ...between(0, 4),
        label: 'Balance',
        value,
        meaning: 'A signed number, low byte first.',
        clause: NXP,
        role: 'value',
        personal: true,
      },
    ];
  }
  const size = holdsRecords(settings) ? settings.recordSize : 0;
  if (!size || bytes.length > size * MAX_LISTED_RECORDS)
    return rawField(bytes, between(0, bytes.length), 'Data', meaning, clause);
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
    rawField(
      bytes,
      between(n * size, Math.min(bytes.length, (n + 1) * size)),
      `Record ${n + 1}`,
      meaning,
      clause,
    ),
  ).flat();
}

export function versionFields(bytes: Uint8Array): Field[] {
  if (bytes.length < 28) return opaqueFields(bytes, undefined, 'Too short to be a reply to GetVersion.', NXP);
  const frame = (name: string, at: number): Part[] => [
    [1, `${name} maker`, '04 is NXP.'],
    [2, `${name} type`, '01 is DESFire. The second byte is a subtype.'],
    [2, `${name} version`, 'Major, then minor. The hardware’s major version tells the generation.'],
    [
      1,
      `${name} storage size`,
      '16 is 2K, 18 is 4K, 1A is 8K, 1C is 16K and 1E is 32K.',
      hexNumber(bytes[at + 5]!),
    ],
    [1, `${name} protocol`, '05 is ISO 14443.'],
  ];
  return fixedFields(bytes, NXP, [
    ...frame('Hardware', 0),
    ...frame('Software', 7),
    [7, 'UID', 'The chip’s serial number. Zeros on a card with a random UID.'],
    [5, 'Batch', 'The production batch.'],
    [
      2,
      'Made',
      'The week and the year, as digits.',
      `Week ${hexNumber(bytes[26]!)} of 20${hexNumber(bytes[27]!)}`,
    ],
  ]);
}

export function itsoShellFields(
  bytes: Uint8Array,
  { cardNumber, expiry, length, checksumGood }: ItsoShell,
): Field[] {
  return fixedFields(bytes, ITSO, [
    [2, 'Shell header', 'Its length in fours of bytes, a bitmap and the format’s revision.'],
    [9, 'ITSO card number', 'Issuer 633597, operator, serial number and check digit.', cardNumber],
    [1, 'Format version', 'Which kind of card this is to ITSO.'],
    [2, 'Key strategy and version', 'How ITSO’s own keys are made.'],
    [2, 'ITSO expiry', 'Days from 1 January 1997, in the low 14 bits.', dateInWords(expiry)],
    [4, 'Geometry', 'Sector size, sectors, directory entries and the length of the chain table.'],
    [length - 22, 'Optional fields and padding', 'The rest of the shell.'],
    [2, 'Checksum', 'A CRC of the shell.', checksumGood ? 'Correct' : 'Wrong'],
  ]).map((field) => (field.label === 'ITSO card number' ? { ...field, personal: true } : field));
}
