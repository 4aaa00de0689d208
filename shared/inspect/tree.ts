import { fromHex, hexNumber, type Hex } from '../bytes';
import {
  bytesOf,
  hasRandomUid,
  surplusOf,
  type ApplicationImage,
  type CardImage,
  type FileImage,
} from '../card/image';
import { fileFacts, keyFacts, whyUnread, type Fact } from '../card/in-words';
import { ITSO_SHELL_FILE, parseItsoShell } from '../card/itso';
import { productName } from '../card/product';
import {
  decodeCitizen,
  isProviderFile,
  labelOf,
  type CardService,
  type CitizenCard,
} from '../citizen/decode';
import { tagName } from '../citizen/names';
import { DIRECTORY_AID, DirectoryFile, ITSO_AID, ServiceFile } from '../citizen/profile';
import { parseTlv } from '../citizen/tlv';
import type { Scheme } from '../scheme/scheme';
import { counted } from '../words';
import type { Field } from './field';
import { elementaryFields, tlvFields } from './item-fields';
import { itsoShellFields, opaqueFields, versionFields } from './other-fields';
import { applicationName, fileName } from './places';
import { directoryFields, indexFields } from './record-fields';

/** A card, an application or a file. */
export interface Place {
  /** `card`, `F40111` or `F40111/01`. */
  id: string;
  name: string;
  /** Its number on the card, where the name does not give it. */
  code?: string;
  facts: Fact[];
  /** What could not be read of it. */
  gap?: string;
  bytes?: Uint8Array;
  fields: Field[];
  places: Place[];
}

export function placeId(aid?: Hex, file?: number): string {
  if (!aid) return 'card';
  return file === undefined ? aid : `${aid}/${hexNumber(file)}`;
}

function versionsFields(bytes: Uint8Array, { versions }: CitizenCard): Field[] {
  const fields = elementaryFields(bytes, 'Specification versions', '2.2.4', false);
  const [, ...parts] =
    /^(\d\d)(\d\d)(\d\d)(\d\d)$/.exec(versions?.format === 'bcd' ? versions.text : '')?.map(Number) ?? [];
  if (!parts.length) return fields;
  return fields.with(0, {
    ...fields[0]!,
    value: `DESFire ${parts[0]}.${parts[1]}, Services and Data ${parts[2]}.${parts[3]}`,
  });
}

function directoryFileFields(file: FileImage, bytes: Uint8Array, citizen: CitizenCard): Field[] {
  if (file.id === DirectoryFile.services && citizen.records) {
    return directoryFields(
      bytes,
      citizen.records,
      (aid) => citizen.services.find((service) => service.aid === aid)?.label,
    );
  }
  if (file.id === DirectoryFile.cardNumber) return elementaryFields(bytes, 'Card number', '2.2.2', true);
  if (file.id === DirectoryFile.expiry) return elementaryFields(bytes, 'Expiry date', '2.2.3', false);
  if (file.id === DirectoryFile.versions) return versionsFields(bytes, citizen);
  return opaqueFields(bytes, file.settings, 'The standard does not lay this out.', '2.2');
}

function serviceFileFields(
  file: FileImage,
  bytes: Uint8Array,
  service: CardService,
  schemes: Scheme[],
): Field[] {
  const nameOf = (tag: Hex): string | undefined => tagName(service, tag, schemes);
  if (file.id === ServiceFile.freeAccess) return tlvFields(bytes, service.freeAccess!, nameOf);
  if (file.id === ServiceFile.index && service.index) return indexFields(bytes, service.index, nameOf);
  if (isProviderFile(service.aid, file, service.index))
    return opaqueFields(bytes, file.settings, 'The provider’s own data, in a layout of its own.', '4.3');
  if (file.id === ServiceFile.index || file.settings?.type === 'value') {
    return opaqueFields(bytes, file.settings, 'This is not laid out as the standard says.', '2.3.1');
  }
  const tag = service.items.find((item) => item.file === file.id)?.tag;
  return elementaryFields(bytes, tag ? (nameOf(tag) ?? `Tag ${tag}`) : 'Item', '2.3.4', true);
}

function fieldsOf(
  aid: Hex,
  file: FileImage,
  bytes: Uint8Array,
  citizen: CitizenCard | undefined,
  schemes: Scheme[],
): Field[] {
  const service = citizen?.services.find((candidate) => candidate.aid === aid);
  if (service) return serviceFileFields(file, bytes, service, schemes);
  if (citizen && aid === DIRECTORY_AID) return directoryFileFields(file, bytes, citizen);
  const shell = aid === ITSO_AID && file.id === ITSO_SHELL_FILE && parseItsoShell(bytes);
  return shell
    ? itsoShellFields(bytes, shell)
    : opaqueFields(bytes, file.settings, 'Another issuer’s data, in a layout of its own.');
}

const LISTING_GAPS = {
  complete: undefined,
  probed: 'The card would not list what is here, so each id that is known was tried in turn.',
  partial: 'What is here was not listed, so there may be more than is shown.',
};

function lengthGap(surplus: number): string | undefined {
  if (surplus < 0) return 'Only its beginning was saved.';
  return surplus
    ? `${counted(surplus, 'byte')} more than it can hold were saved, so they may not all be its own.`
    : undefined;
}

function applicationPlace(
  application: ApplicationImage,
  citizen: CitizenCard | undefined,
  schemes: Scheme[],
): Place {
  const { aid, keys, listing, files } = application;
  const named = (name: string, code: string): Pick<Place, 'name' | 'code'> => ({
    name,
    code: name.endsWith(code) ? undefined : code,
  });
  const filePlace = (file: FileImage): Place => {
    const bytes = bytesOf(file);
    return {
      id: placeId(aid, file.id),
      ...named(fileName(aid, file.id), hexNumber(file.id)),
      facts: file.settings ? fileFacts(file.settings) : [],
      gap: whyUnread(file.content) ?? lengthGap(surplusOf(file)),
      bytes,
      fields: bytes ? fieldsOf(aid, file, bytes, citizen, schemes) : [],
      places: [],
    };
  };
  return {
    id: placeId(aid),
    ...named(applicationName(aid, citizen), aid),
    facts: keys ? keyFacts(keys, 'application') : [],
    gap: LISTING_GAPS[listing],
    fields: [],
    places: [...files].sort((a, b) => a.id - b.id).map(filePlace),
  };
}

/** The whole card, with every byte explained. `schemes` lend their names for tags. Never throws. */
export function explainCard(image: CardImage, schemes: Scheme[]): Place {
  const citizen = decodeCitizen(image);
  const version = image.version ? fromHex(image.version) : undefined;
  const applications = [...image.applications].sort((a, b) => (a.aid < b.aid ? -1 : 1));
  const versionPlace = version && {
    id: 'version',
    name: 'Chip version',
    facts: [],
    bytes: version,
    fields: versionFields(version),
    places: [],
  };
  return {
    id: placeId(),
    name: 'Card',
    facts: [
      ['Chip', productName(image)],
      ...(image.uid ? [['UID', hasRandomUid(image) ? `${image.uid} (random)` : image.uid] as Fact] : []),
      ...(image.freeMemory === undefined ? [] : [['Free memory', counted(image.freeMemory, 'byte')] as Fact]),
      ...(image.keys ? keyFacts(image.keys, 'card') : []),
    ],
    gap: LISTING_GAPS[image.listing],
    fields: [],
    places: [
      ...(versionPlace ? [versionPlace] : []),
      ...applications.map((application) => applicationPlace(application, citizen, schemes)),
    ],
  };
}

/** Loose bytes, read as the contents of a Free Access File. */
export function explainTlv(bytes: Uint8Array, schemes: Scheme[]): Place {
  const run = parseTlv(bytes);
  // With no label to go by, CCDA's names are the only published ones.
  const label = labelOf(bytes, run) ?? 'CCDA';
  const fields = tlvFields(bytes, run, (tag) => tagName({ label }, tag, schemes));
  return {
    id: 'pasted',
    name: 'Pasted bytes',
    facts: [['Size', counted(bytes.length, 'byte')]],
    bytes,
    fields,
    places: [],
  };
}
