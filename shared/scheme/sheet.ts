// The part of the integrator sheet that needs no keys.
import { hexNumber } from '../bytes';
import type { ApplicationImage } from '../card/image';
import { commsMode } from '../card/rights';
import { DIRECTORY_AID, ServiceFile } from '../citizen/profile';
import { personalItems } from '../holder/cardholder';
import { fileName } from '../inspect/places';
import type { SheetApplication, SheetKey } from '../ipc/schemes/types';
import { specimenImage } from './outlook';
import { fileIdOf, type Scheme, type Service } from './scheme';

export const SHEET_ENCODING = [
  'Commands are native, wrapped in ISO 7816-4: 90 INS 00 00 Lc data 00. AIDs and rights are printed high byte first, and sent low byte first.',
  'Rights are four digits: read, write, read-write, change. Each is a key number, E for anyone or F for nobody.',
  'A directory record is a USID then an AID, high byte first. An index record is a tag then a file id. Records of FF are spare, and spare records may be unwritten.',
  'The Free Access File is one BER-TLV object, tag E0, holding the label (tag 50) and the items, then FF. A file of one item is a length, the value, then FF.',
  'A value is a format byte then the data: 00 ASCII, 01 BCD filled out with F, 02 a BCD date, year first.',
  'Find an item through the index: one that outgrows its file is moved. Sizes are the least that a file has.',
  'Read, authenticate, then read again. What is free to read can be copied, so it proves nothing until the card has shown a key.',
  'Cancelling or suspending a card leaves its chip as it was. Refuse every card on the hotlist, which the issuer exports with “cardwright hotlist”.',
  'What you write stays when the desk changes the card, unless a clerk chooses otherwise.',
];

export const SHEET_DERIVATION = [
  'Take the UID from GetVersion (7 bytes, 04 first), not from the reader, which may reverse it.',
  'Ask the key’s version with GetKeyVersion, and take the master and the system id of that version.',
  'The input is the UID, the AID low byte first, the key number, then the system id. A PIN key’s is the UID, then the PIN as 8 BCD bytes filled with F.',
  'Diversify the master with that input by NXP AN10922: 2TDEA for 3DES, AES-128 for AES.',
  'For 3DES, put the key version in the lowest bit of each of the first 8 bytes, highest bit first. Leave the other 8 as they are.',
  'Authenticate with command 0A for 3DES, or AA for AES.',
];

function keysOf({ aid, keys }: ApplicationImage, service: Service | undefined): SheetKey[] {
  const own = service?.key === 'proprietary' ? `service:${service.usid}` : undefined;
  const slots = [
    { master: own ?? 'application', purpose: 'Makes and deletes files, and changes keys' },
    { master: own ?? 'write', purpose: 'Writes, and can change who may read' },
    aid === DIRECTORY_AID
      ? { master: 'check', purpose: 'Opens nothing: shows that the card is ours' }
      : { master: 'pin', purpose: 'Reads what is behind the PIN' },
  ];
  return slots.slice(0, keys!.count).map((slot, number) => ({ number, ...slot }));
}

/** From a card with every service and every item. */
export function sheetApplications(scheme: Scheme): SheetApplication[] {
  return specimenImage(scheme, 'typical').applications.map((application) => {
    const { aid, keys, files } = application;
    const service = scheme.services.find((candidate) => candidate.aid === aid);
    const nameOf = (id: number): string | undefined =>
      id < ServiceFile.firstData
        ? undefined
        : (
            service?.files?.find((file) => file.id === id) ??
            service?.items.find((item) => fileIdOf(service, item) === id)
          )?.name;
    return {
      aid,
      name: service?.name ?? 'Service Directory',
      usid: service?.usid,
      label: service?.label,
      cipher: keys!.type,
      keySettings: hexNumber(keys!.settings),
      keys: keysOf(application, service),
      files: files.map(({ id, settings }) => {
        const { comms, ...rest } = settings!;
        return {
          id,
          name: nameOf(id) ?? fileName(aid, id),
          communication: commsMode(comms),
          ...rest,
          records: undefined,
        };
      }),
      items: (service?.items ?? []).map((item) => {
        const { tag, name, format, maxLength } = item;
        const isAsked = personalItems(service!).includes(item);
        return {
          tag,
          name,
          format,
          maxLength: format === 'date' || !isAsked ? undefined : maxLength,
          required: item.required || !isAsked,
          file: fileIdOf(service!, item),
        };
      }),
    };
  });
}
