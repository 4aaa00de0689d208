import { z } from 'zod';
import { CCDA_AID, CCDA_USID, FORMATS, isServiceAid } from '../citizen/profile';
import { HOLDER_FIELDS } from '../holder/cardholder';
import { hexBytes, type StoredFormat } from '../schemas';

const name = z.string().trim().min(1).max(80);
const id = z.string().regex(/^[a-z][a-z0-9-]{0,39}$/, 'must be lower-case letters, digits and hyphens');
const cardNumber = z.string().regex(/^\d{4,20}$/, 'must be 4 to 20 digits');
const version = z.string().regex(/^\d{1,2}\.\d{1,2}$/, 'must be like 1.0');

/** Keeps an item's length, format byte included, within one byte of BER. */
const LONGEST_VALUE = 126;

const itemSchema = z.strictObject({
  // The index gives a tag two bytes, and BER marks such a tag in its first.
  tag: z.string().regex(/^[159D]F[0-7][0-9A-F]$/, 'must be a two-byte BER tag, such as DF01'),
  name,
  format: z.enum(FORMATS),
  maxLength: z.int().min(1).max(LONGEST_VALUE).default(LONGEST_VALUE),
  required: z.boolean().default(false),
  default: z.string().max(LONGEST_VALUE).optional(),
  storage: z.enum(['free-access', 'own-file', 'pin']).default('free-access'),
  /** The least size of its own file, if it has one. */
  fileSize: z.int().min(2).max(256).default(32),
  /** The tag is this scheme's choice, not one that LASSeO has published. */
  local: z.boolean().default(false),
});

const serviceSchema = z.strictObject({
  id,
  name,
  usid: hexBytes(2),
  aid: hexBytes(3),
  label: z.string().regex(/^[ -~]{1,32}$/, 'must be 1 to 32 ASCII characters'),
  /** The USID is this scheme's choice, not one that LASSeO has published. */
  local: z.boolean().default(false),
  key: z.enum(['scheme', 'proprietary']).default('scheme'),
  cipher: z.enum(['3des', 'aes']).default('3des'),
  indexCapacity: z.int().min(1).max(100).default(8),
  fileSize: z.int().min(32).max(4096).default(128),
  items: z.array(itemSchema).max(100),
});

const uncheckedScheme = z.strictObject({
  id,
  name,
  version: z.int().min(1).default(1),
  numbers: z.strictObject({ first: cardNumber, last: cardNumber, luhn: z.boolean().default(false) }),
  validityMonths: z.int().min(1).max(1200),
  versions: z.strictObject({ desfire: version, servicesAndData: version }).default({
    desfire: '1.0',
    servicesAndData: '2.0',
  }),
  directoryCapacity: z.int().min(1).max(31),
  reservedRecords: z.enum(['padded', 'unwritten']).default('padded'),
  /** CCDA comes first and is on every card. The rest are offered. */
  services: z.array(serviceSchema).min(1).max(31),
});

type Report = (path: (string | number)[], message: string) => void;

function reportRepeats<K extends string>(list: Record<K, string>[], key: K, report: Report): void {
  list.forEach((entry, at) => {
    if (list.findIndex((other) => other[key] === entry[key]) < at)
      report([at, key], `${entry[key]} is used twice`);
  });
}

function checkService(service: z.infer<typeof serviceSchema>, isFirst: boolean, report: Report): void {
  if (isFirst) {
    if (service.aid !== CCDA_AID || service.usid !== CCDA_USID || service.key !== 'scheme') {
      report(
        [],
        `the first service must be CCDA: USID ${CCDA_USID}, AID ${CCDA_AID}, under the scheme's key`,
      );
    }
    service.items.forEach(({ tag, format }, at) => {
      const known = HOLDER_FIELDS.find((field) => field.tag === tag);
      if (known && known.format !== format) report(['items', at, 'format'], `${tag} must be ${known.format}`);
    });
  } else if (!isServiceAid(service.aid)) report(['aid'], 'must be from F40112 to F4012F');
  if (['FFFF', '9999'].includes(service.usid)) report(['usid'], `${service.usid} is reserved`);
  if (service.cipher === 'aes' && service.key !== 'proprietary') {
    report(['cipher'], 'only a service under its own key may use AES');
  }
  if (service.items.filter(({ storage }) => storage !== 'free-access').length > 30) {
    report(['items'], 'at most 30 items can have a file of their own');
  }
  reportRepeats(service.items, 'tag', (path, message) => report(['items', ...path], message));
}

export const schemeSchema = uncheckedScheme.superRefine(({ numbers, services }, context) => {
  const under =
    (...prefix: (string | number)[]): Report =>
    (path, message) =>
      context.addIssue({ code: 'custom', path: [...prefix, ...path], message });
  if (numbers.first.length !== numbers.last.length || numbers.first > numbers.last) {
    under('numbers')([], 'first and last must be equally long, and in order');
  }
  for (const key of ['id', 'usid', 'aid'] as const) reportRepeats(services, key, under('services'));
  services.forEach((service, at) => checkService(service, at === 0, under('services', at)));
});

export const SCHEME_FORMAT: StoredFormat<z.infer<typeof schemeSchema>> = {
  id: 'cardwright-scheme',
  version: 1,
  noun: 'scheme',
  body: schemeSchema,
};
