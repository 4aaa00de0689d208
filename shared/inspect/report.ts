import { fromLittleEndian } from '../bytes';
import type { AnyImage } from '../card/any-image';
import { bytesOf, dataOf, surplusOf, type CardImage } from '../card/image';
import { COMMS_NAMES, TYPE_NAMES } from '../card/in-words';
import { itsoOf } from '../card/itso';
import { originalityOf, type Originality } from '../card/originality';
import { productName } from '../card/product';
import { commsMode } from '../card/rights';
import {
  decodeCitizen,
  identityOf,
  isProviderFile,
  type CardService,
  type CitizenCard,
} from '../citizen/decode';
import { tagName } from '../citizen/names';
import { checkConformance, type Check, type Finding } from '../conformance/check';
import type { IsoDate } from '../dates';
import type { Scheme } from '../scheme/scheme';
import { withAdvice, type Standing } from './advice';
import { MASK } from './field';
import { applicationName } from './places';
import { summarise, type Summary } from './summary';

export interface ReportedService {
  label: string;
  usid?: string;
  aid?: string;
  /** A purse or the like, which is its provider's own. */
  files?: { id: number; kind: string; locked?: boolean; balance?: string }[];
  items: { tag: string; name?: string; file?: number; format?: string; value?: string; locked?: boolean }[];
}

/** What `cardwright inspect --json` prints and the window saves. Members may be added, never changed. */
export interface Report extends Pick<CardImage, 'uid' | 'freeMemory' | 'keys' | 'listing'> {
  chip: AnyImage['chip'];
  product: string;
  originality: Originality;
  /** From a desk that could ask its keys and register. */
  verification?: ReportOptions['verification'];
  summary: Summary;
  applications: (Omit<CardImage['applications'][number], 'files'> & {
    files: { id: number; state: string; data?: string }[];
  })[];
  citizen?: { cardNumber?: string; expiry?: IsoDate; services: ReportedService[] };
  itso?: { cardNumber?: string; expiry?: IsoDate };
  findings: Finding[];
  checks: Check[];
}

export interface ReportOptions {
  today: IsoDate;
  schemes: Scheme[];
  /** Leaves out names, items and file contents, and all but the end of card numbers. */
  masked?: boolean;
  verification?: Standing;
}

export function maskNumber(number: string | undefined, masked?: boolean): string | undefined {
  return masked && number ? MASK + (number.length > 8 ? number.slice(-4) : '') : number;
}

function providerFilesOf(
  { aid, application, index }: CardService,
  masked?: boolean,
): ReportedService['files'] {
  const files = application.files.filter((file) => isProviderFile(aid, file, index));
  if (!files.length) return undefined;
  return files.map((file) => {
    const [{ type, comms }, bytes] = [file.settings!, bytesOf(file)];
    const balance = type === 'value' && bytes ? String(fromLittleEndian(bytes, 0, 4)) : undefined;
    return {
      id: file.id,
      kind: `${TYPE_NAMES[type]}, ${COMMS_NAMES[commsMode(comms)]}`,
      locked: file.content.kind === 'locked' || undefined,
      balance: balance && masked ? MASK : balance,
    };
  });
}

function reportCitizen(citizen: CitizenCard, { schemes, masked }: ReportOptions): Report['citizen'] {
  const { cardNumber, expiry } = identityOf(citizen);
  const services = citizen.services.map((service) => ({
    label: service.label ?? applicationName(service.aid, citizen),
    usid: service.usid,
    aid: service.aid,
    files: providerFilesOf(service, masked),
    items: service.items.flatMap(({ tag, file, value, locked }) => {
      if (!tag) return [];
      const format = value?.flaw || masked ? undefined : value?.format;
      return {
        tag,
        name: tagName(service, tag, schemes),
        file,
        format,
        value: value && (masked ? MASK : value.text),
        locked: locked || undefined,
      };
    }),
  }));
  return { cardNumber: maskNumber(cardNumber, masked), expiry, services };
}

export function reportOn(image: CardImage, options: ReportOptions): Report {
  const { chip, uid, freeMemory, keys, listing } = image;
  const { today, masked, verification } = options;
  const { findings, checks } = checkConformance(image);
  const conformance = { findings: withAdvice(findings, image, verification), checks };
  const summary = summarise(image, conformance, today, verification?.verdict);
  const [citizen, itso] = [decodeCitizen(image), itsoOf(image)];
  return {
    chip,
    product: productName(image),
    originality: originalityOf(image),
    verification,
    uid,
    freeMemory,
    summary: masked && summary.holderName ? { ...summary, holderName: MASK } : summary,
    citizen: citizen && reportCitizen(citizen, options),
    itso: itso && { cardNumber: maskNumber(itso.cardNumber, masked), expiry: itso.expiry },
    ...conformance,
    keys,
    listing,
    applications: image.applications.map(({ files, ...application }) => ({
      ...application,
      files: files.map((file) => ({
        id: file.id,
        ...file.settings,
        state: surplusOf(file) < 0 ? 'partly read' : file.content.kind,
        data: masked ? undefined : dataOf(file),
      })),
    })),
  };
}
