import * as z from 'zod';
import { byte, hexBytes } from '../schemas';
import { CHIP_IDS } from './chips';

const threeByteNumber = z.int().min(0).max(0xffffff);
const access = { comms: byte, rights: hexBytes(2) };

export const fileSettingsSchema = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['standard', 'backup']), ...access, size: threeByteNumber }),
  z.object({
    type: z.enum(['linear', 'cyclic']),
    ...access,
    recordSize: threeByteNumber,
    maxRecords: threeByteNumber,
    records: threeByteNumber,
  }),
  z.object({
    type: z.literal('value'),
    ...access,
    lower: z.int32(),
    upper: z.int32(),
    limitedCredit: z.int32(),
    limitedCreditEnabled: z.boolean(),
  }),
  z.object({ type: z.literal('unknown'), ...access, code: byte }),
]);

/** "Not read" is never the same as "empty": an empty record file is `read`, with no data. */
export const fileContentSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('read'), data: hexBytes() }),
  z.object({ kind: z.literal('locked') }),
  z.object({ kind: z.literal('failed'), reason: z.string().max(500) }),
  z.object({ kind: z.literal('unread') }),
]);

export const fileSchema = z.object({
  id: byte,
  settings: fileSettingsSchema.optional(),
  content: fileContentSchema,
});

export const keyTypeSchema = z.enum(['3des', '3k3des', 'aes']);

export const keysSchema = z.object({
  settings: byte,
  count: z.int().min(0).max(15),
  type: keyTypeSchema,
  /** By key number; null where it was not read. */
  versions: z.array(byte.nullable()).max(15),
});

/** `probed`: the card would not list them, so every id that we know was tried. `partial`: any may be missing. */
const listing = z.enum(['complete', 'probed', 'partial']);

export const applicationSchema = z.object({
  aid: hexBytes(3),
  keys: keysSchema.optional(),
  listing,
  files: z.array(fileSchema).max(256),
});

export const imageSchema = z.object({
  family: z.literal('desfire'),
  chip: z.enum([...CHIP_IDS, 'unknown']),
  /** As the chip states it. 4 bytes are what the reader sees of a random UID, and change on every tap. */
  uid: hexBytes().max(20),
  /** The reply to GetVersion. */
  version: hexBytes().max(128).optional(),
  /** NXP's originality signature of the UID, on chips that give one. */
  signature: hexBytes(56).optional(),
  freeMemory: threeByteNumber.optional(),
  keys: keysSchema.optional(),
  listing,
  applications: z.array(applicationSchema).max(256),
});
