import * as z from 'zod';
import { CHIP_IDS } from '../card/chips';
import { FORMATS } from '../citizen/profile';
import { LANGUAGES, TEXT_KEYS } from '../paper/texts';

const name = z.string().trim().min(1, 'cannot be blank').max(80, 'must be 80 characters or fewer');
const id = z
  .string()
  .regex(/^[a-z][a-z0-9-]{0,39}$/, 'must be lower-case letters, digits and hyphens, such as car-park');
const cardNumber = z.string().regex(/^\d{4,20}$/, 'must be 4 to 20 digits');
const colour = z.string().regex(/^#[0-9A-F]{6}$/, 'must be like #0B5F66');
const version = z.string().regex(/^\d{1,2}\.\d{1,2}$/, 'must be like 1.0');
const hex = (digits: number): z.ZodString =>
  z.string().regex(new RegExp(`^[0-9A-F]{${digits}}$`), `must be ${digits} hex digits, in capitals`);

function whole(least: number, most: number): z.ZodInt {
  const message = `must be from ${least} to ${most}`;
  return z.int(message).min(least, message).max(most, message);
}

/** Keeps an item's length, format byte included, within one byte of BER. */
const LONGEST_VALUE = 126;

export const LONGEST_LABEL = 32;

/** The code is what is stored, and goes on the chip. */
const choices = z
  .array(
    z.strictObject({ code: z.string().regex(/^[\w-]{1,20}$/, 'must be 1 to 20 letters or digits'), name }),
  )
  .min(1)
  .max(100);
const age = whole(1, 120);

/** The parts of the record that an item can be filled from. */
export const MAPPABLE = ['title', 'addressLines', 'town', 'email', 'phone', 'language'] as const;

const itemSchema = z.strictObject({
  // The index gives a tag two bytes, and BER marks such a tag in its first.
  tag: z.string().regex(/^[159D]F[0-7][0-9A-F]$/, 'must be a two-byte BER tag, such as DF01 to DF7F'),
  name,
  format: z.enum(FORMATS),
  maxLength: whole(1, LONGEST_VALUE).default(LONGEST_VALUE),
  required: z.boolean().default(false),
  default: z.string().max(1000).optional(),
  storage: z.enum(['free-access', 'own-file', 'pin']).default('free-access'),
  /** The least size of its own file, if it has one. */
  fileSize: whole(2, 256).default(32),
  /** The tag is this scheme's choice, not one that LASSeO has published. */
  local: z.boolean().default(false),
  choices: choices.optional(),
  /** More than one choice may be made. Their codes are joined by commas. */
  several: z.boolean().optional(),
  from: z.enum(MAPPABLE).optional(),
  /** No two people should have the same value. Left out, it is judged by the item's name. */
  unique: z.boolean().optional(),
  /** Files may still give it, but the form shows it only to those who have one. */
  retired: z.boolean().optional(),
});

/** Kept in the register, and never on the chip. */
const recordFieldSchema = z.strictObject({
  id,
  name,
  format: z.enum(['text', 'date']).default('text'),
  required: z.boolean().default(false),
  choices: choices.optional(),
});

const paperTexts = z.partialRecord(
  z.enum(TEXT_KEYS),
  z.string().max(2000, 'must be 2,000 characters or fewer'),
);

const providerFile = { id: whole(2, 31), name, comms: z.enum(['plain', 'maced', 'enciphered']) };
const amount = whole(-(2 ** 31), 2 ** 31 - 1);

/** Made empty at issue, for the service's own terminals to fill. The index does not name it. */
const providerFileSchema = z.discriminatedUnion('type', [
  z.strictObject({ ...providerFile, type: z.literal('value'), lower: amount, upper: amount }),
  z.strictObject({ ...providerFile, type: z.literal('data'), size: whole(1, 1024) }),
]);

const serviceSchema = z.strictObject({
  id,
  name,
  usid: hex(4),
  aid: hex(6),
  label: z
    .string()
    .regex(
      new RegExp(`^[ -~]{1,${LONGEST_LABEL}}$`),
      `must be 1 to ${LONGEST_LABEL} plain English (ASCII) characters`,
    ),
  /** The USID is this scheme's choice, not one that LASSeO has published. */
  local: z.boolean().default(false),
  welshName: name.optional(),
  /** Having it says something private, so it is kept off letters and the service point, and out of the changes feed. */
  private: z.boolean().optional(),
  /** In whole years, on the day that the service is added. */
  youngest: age.optional(),
  oldest: age.optional(),
  key: z.enum(['scheme', 'proprietary']).default('scheme'),
  cipher: z.enum(['3des', 'aes']).default('3des'),
  indexCapacity: whole(1, 100).default(8),
  fileSize: whole(32, 4096).default(128),
  items: z.array(itemSchema).max(100),
  files: z.array(providerFileSchema).max(30).optional(),
});

/** Standard 2.2: the same on every card, in the Service Directory. */
const schemeFileSchema = z.strictObject({
  id: whole(0x0a, 0x0f),
  size: whole(1, 1024),
  format: z.enum(['ascii', 'hex']),
  content: z.string().max(4096),
});

export const schemeShape = z.strictObject({
  id,
  name,
  version: z.int().min(1).max(1_000_000).default(1),
  numbers: z.strictObject({ first: cardNumber, last: cardNumber, luhn: z.boolean().default(false) }),
  validityMonths: whole(1, 1200),
  versions: z
    .strictObject({ desfire: version, servicesAndData: version })
    .default({ desfire: '1.0', servicesAndData: '2.0' }),
  directoryCapacity: whole(1, 31),
  reservedRecords: z.enum(['padded', 'unwritten']).default('padded'),
  chips: z.array(z.enum(CHIP_IDS)).min(1, 'choose at least one chip').default(['ev1-4k']),
  /** A card without ITSO is written only if ITSO could still be added. */
  keepItsoRoom: z.boolean().default(false),
  /** `supplier`: the card key and its settings are left as they came. `taken-over`: the supplier's is replaced by ours. */
  cardKey: z.enum(['ours', 'supplier', 'taken-over']).default('ours'),
  /** A key in the directory that opens nothing, and only shows a terminal that the card is ours. */
  checkKey: z.boolean().optional(),
  face: z
    .strictObject({
      background: colour.default('#0B5F66'),
      ink: colour.default('#FFFFFF'),
      logo: z
        .string()
        .max(300_000)
        .regex(/^data:image\/png;base64,[\w+/]+=*$/, 'must be a PNG, as a data URL')
        .optional(),
      /** The scheme's own paragraph in the letter that goes with a card. */
      letter: z.string().max(2000, 'must be 2,000 characters or fewer').default(''),
      artwork: z
        .string()
        .max(450_000)
        .regex(/^data:image\/jpeg;base64,[\w+/]+=*$/, 'must be a JPEG, as a data URL')
        .optional(),
      barcode: z.enum(['code128', 'codabar', 'none']).optional(),
      hasReverse: z.boolean().optional(),
      /** For someone who has not chosen. */
      language: z.enum(LANGUAGES).optional(),
      /** In place of the usual wording. */
      texts: z.strictObject({ en: paperTexts.optional(), cy: paperTexts.optional() }).optional(),
    })
    .prefault({}),
  /** Someone younger than this needs a parent or guardian on their record. */
  guardianUnder: age.optional(),
  fields: z.array(recordFieldSchema).max(30).optional(),
  files: z.array(schemeFileSchema).max(6).default([]),
  /** CCDA comes first and is on every card. The rest are offered. */
  services: z.array(serviceSchema).min(1).max(31),
});
