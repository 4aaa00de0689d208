// The few bytes that say whose card it is, read as a terminal would read them: with no listing of files first.
import { toHex } from '../../../shared/bytes';
import {
  bytesOf,
  findApplication,
  findFile,
  type ApplicationImage,
  type FileImage,
} from '../../../shared/card/image';
import { decodeService, elementaryValue, wrapperOf } from '../../../shared/citizen/decode';
import { CCDA_AID, DirectoryFile, KeyNumber, ServiceFile } from '../../../shared/citizen/profile';
import { decodeDirectory, decodeIndex, inUse, type DirectoryRecord } from '../../../shared/citizen/records';
import { overruns, parseTlv } from '../../../shared/citizen/tlv';
import { namedField } from '../../../shared/holder/cardholder';
import type { Desfire } from '../../desfire/desfire';
import { ifAllowed, succeeds } from '../../encoder/identify';
import type { CardRecord } from '../../register/card-record';
import type { SlotKeys } from '../issuing/slot-keys';

export type Identity = Partial<Record<(typeof IDENTITY_FIELDS)[number], string>>;

export const IDENTITY_FIELDS = ['cardNumber', 'expiry', 'forename', 'surname', 'dateOfBirth'] as const;

const asFile = (id: number, bytes: Uint8Array | undefined): FileImage => ({
  id,
  content: bytes ? { kind: 'read', data: toHex(bytes) } : { kind: 'unread' },
});

/** A file of one item, in the selected application. */
export async function readItem(card: Desfire, id: number): Promise<string | undefined> {
  return elementaryValue(asFile(id, await ifAllowed(card.readData(id, 0, 0))))?.text;
}

/** In the directory, which must be selected. */
export async function readListedServices(card: Desfire): Promise<DirectoryRecord[]> {
  const records = await ifAllowed(card.readRecords(DirectoryFile.services, 0, 0));
  return inUse(records && decodeDirectory(records));
}

/** Its padding is left unread, unless the file has grown since we wrote it. */
async function readFreeAccess(
  card: Desfire,
  ours: ApplicationImage | undefined,
): Promise<Uint8Array | undefined> {
  const written = bytesOf(findFile(ours, ServiceFile.freeAccess));
  const length = written ? parseTlv(written).end : 0;
  const bytes = await ifAllowed(card.readData(ServiceFile.freeAccess, 0, length));
  const wrapper = bytes && wrapperOf(parseTlv(bytes));
  return length && (!wrapper || overruns(wrapper))
    ? ifAllowed(card.readData(ServiceFile.freeAccess, 0, 0))
    : bytes;
}

/** Those of the identifying items that the scheme puts in CCDA, wherever the card's index says that they are. */
export async function readCcda(
  card: Desfire,
  keys: SlotKeys,
  { scheme, image }: CardRecord,
): Promise<Identity> {
  const identity: Identity = {};
  if (!(await succeeds(card.selectApplication(CCDA_AID)))) return identity;
  const records = await ifAllowed(card.readRecords(ServiceFile.index, 0, 0));
  const index = inUse(records && decodeIndex(records));
  const files = [
    asFile(ServiceFile.freeAccess, await readFreeAccess(card, findApplication(image, CCDA_AID))),
  ];
  const { items } = decodeService({ aid: CCDA_AID, listing: 'partial', files });
  for (const field of IDENTITY_FIELDS) {
    const item = scheme.services[0]!.items.find(
      (candidate) => namedField(scheme.services[0]!, candidate) === field,
    );
    if (!item) continue;
    const { file = ServiceFile.freeAccess } = index.find(({ tag }) => tag === item.tag) ?? {};
    if (file !== ServiceFile.freeAccess && item.storage === 'pin') await keys.find(CCDA_AID, KeyNumber.pin);
    identity[field] =
      file === ServiceFile.freeAccess
        ? items.find(({ tag }) => tag === item.tag)?.value?.text
        : await readItem(card, file);
  }
  return identity;
}
