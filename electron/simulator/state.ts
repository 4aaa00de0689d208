import * as z from 'zod';
import { toHex, type Hex } from '../../shared/bytes';
import { CHIP_IDS, type ChipId } from '../../shared/card/chips';
import { CARD_LEVEL, contentLength, type KeyType } from '../../shared/card/image';
import { fileSettingsSchema, keyTypeSchema } from '../../shared/card/image-schema';
import { byte, hexBytes, type StoredFormat } from '../../shared/schemas';
import { KEY_LENGTH } from '../crypto/card-key';
import { secureRandom } from '../crypto/random';
import { classicState, type ClassicState } from './classic-card';

export const SIGNATURE_LENGTH = 56;
export const MAX_DF_NAME_LENGTH = 16;

/** Most significant byte first, like an AID. */
const isoId = hexBytes(2).optional();

/** A value file's data is its four bytes; a record file's is its records, oldest first. */
const fileState = z
  .object({ id: byte, settings: fileSettingsSchema, data: hexBytes(), isoId })
  .refine(
    ({ settings, data }) => data.length === 2 * contentLength(settings),
    'its data is not its stated size',
  );

const applicationState = z
  .object({
    aid: hexBytes(3),
    keySettings: byte,
    keyType: keyTypeSchema,
    keys: z.array(z.object({ bytes: hexBytes(), version: byte })).max(14),
    files: z.array(fileState).max(32),
    isoId,
    dfName: hexBytes()
      .min(2)
      .max(2 * MAX_DF_NAME_LENGTH)
      .optional(),
    /** Its data and record files each have an ISO ID, whether or not it has one itself. */
    isoFileIds: z.boolean().optional(),
  })
  .refine(({ isoId, dfName }) => isoId || !dfName, 'a DF name needs an ISO ID')
  .refine(
    ({ keys, keyType }) => keys.every(({ bytes }) => bytes.length === 2 * KEY_LENGTH[keyType]),
    'a key is the wrong length',
  );

const cardState = z.object({
  family: z.literal('desfire'),
  chip: z.enum(CHIP_IDS),
  uid: hexBytes(7),
  randomUid: z.boolean(),
  /** Grows with every create, and only a format takes it back. */
  usedMemory: z.int().min(0),
  cardLevel: applicationState,
  applications: z.array(applicationState).max(28),
  /** NXP's originality signature. Only NXP can make one, so a card has none unless it is given one. */
  signature: hexBytes(SIGNATURE_LENGTH).optional(),
});

/** What the chip's EEPROM holds: all that survives leaving the field. */
export type CardState = z.infer<typeof cardState>;
export type ApplicationState = z.infer<typeof applicationState>;
export type FileState = z.infer<typeof fileState>;

export type AnyCardState = CardState | ClassicState;

export const CARD_FORMAT: StoredFormat<AnyCardState> = {
  id: 'cardwright-simulated-card',
  version: 1,
  noun: 'simulated card',
  body: z.discriminatedUnion('family', [cardState, classicState]),
};

export function newApplication(
  aid: Hex,
  keySettings: number,
  keyCount: number,
  keyType: KeyType,
): ApplicationState {
  const keys = Array.from({ length: keyCount }, () => ({
    bytes: '00'.repeat(KEY_LENGTH[keyType]),
    version: 0,
  }));
  return { aid, keySettings, keyType, keys, files: [] };
}

export function factoryState(
  chip: ChipId,
  uid: Hex = `04${toHex(secureRandom(5))}80`,
  cardKeyType: KeyType = '3des',
): CardState {
  const cardLevel = newApplication(CARD_LEVEL, 0x0f, 1, cardKeyType);
  return { family: 'desfire', chip, uid, randomUid: false, usedMemory: 0, cardLevel, applications: [] };
}
