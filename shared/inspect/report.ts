import type { AnyImage } from '../card/any-image';
import { dataOf, type CardImage } from '../card/image';
import { itsoOf } from '../card/itso';
import { decodeCitizen, identityOf, type CitizenCard } from '../citizen/decode';
import { tagName } from '../citizen/names';
import { checkConformance, type Check, type Finding } from '../conformance/check';
import type { IsoDate } from '../dates';
import type { Scheme } from '../scheme/scheme';
import { MASK } from './field';
import { applicationName } from './places';
import { summarise, type Summary } from './summary';

export interface ReportedService {
  label: string;
  usid?: string;
  aid?: string;
  items: { tag: string; name?: string; file?: number; format?: string; value?: string; locked?: boolean }[];
}

/** What `cardwright inspect --json` prints and the window saves. Members may be added, never changed. */
export interface Report extends Pick<CardImage, 'uid' | 'freeMemory' | 'keys' | 'listing'> {
  chip: AnyImage['chip'];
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
}

export function maskNumber(number: string | undefined, masked?: boolean): string | undefined {
  return masked && number ? MASK + (number.length > 8 ? number.slice(-4) : '') : number;
}

function reportCitizen(citizen: CitizenCard, { schemes, masked }: ReportOptions): Report['citizen'] {
  const { cardNumber, expiry } = identityOf(citizen);
  const services = citizen.services.map((service) => ({
    label: service.label ?? applicationName(service.aid, citizen),
    usid: service.usid,
    aid: service.aid,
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
  const { today, masked } = options;
  const conformance = checkConformance(image);
  const summary = summarise(image, conformance, today);
  const [citizen, itso] = [decodeCitizen(image), itsoOf(image)];
  return {
    chip,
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
        state: file.content.kind,
        data: masked ? undefined : dataOf(file),
      })),
    })),
  };
}
