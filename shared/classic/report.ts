import { hexNumber, type Hex } from '../bytes';
import { chipName } from '../card/chips';
import { tagName } from '../citizen/names';
import { Tag } from '../citizen/profile';
import { MASK } from '../inspect/field';
import { maskNumber, type Report, type ReportOptions } from '../inspect/report';
import type { Summary } from '../inspect/summary';
import { counted } from '../words';
import { checkClassic } from './checks';
import { decodeClassic, type ClassicCard, type Sector } from './decode';
import { blocksOf } from './geometry';
import type { ClassicImage } from './image';
import { CARDHOLDER_AID, isCitizenMadAid } from './mad';

export interface ClassicReport extends Report {
  atqa?: Hex;
  sak?: Hex;
  gpb?: Hex;
  mad?: { sector: number; aid: Hex }[];
  madTables: { version: number; crc: Hex; valid: boolean; publisherSector?: number }[];
  sectors: (Pick<Sector, 'sector' | 'state' | 'aid' | 'use' | 'accessBits'> &
    Partial<Pick<Sector, 'values'>> & { blocks?: string[] })[];
}

export function ccdaText({ services }: ClassicCard, tag: Hex): string | undefined {
  const value = services.find(({ label }) => label === 'CCDA')?.items.find((item) => item.tag === tag)?.value;
  return value?.format && !value.flaw ? value.text : undefined;
}

/** From CCDA, failing that from the cardholder sector. */
export function namesOn(card: ClassicCard): { forename?: string; surname?: string } {
  const entries = card.sectors.find(({ aid }) => aid === CARDHOLDER_AID)?.entries ?? [];
  const entry = (wanted: string): string | undefined => entries.find(({ name }) => name === wanted)?.text;
  return {
    forename: ccdaText(card, 'DF32') ?? entry('Given name'),
    surname: ccdaText(card, 'DF33') ?? entry('Surname'),
  };
}

function verdictOn(
  { sectors, services }: ClassicCard,
  { chip }: ClassicImage,
): Pick<Summary, 'verdict' | 'headline' | 'advice'> {
  const unread = sectors.filter(({ state }) => state !== 'read').length;
  const gaps = unread
    ? ` Of its ${counted(sectors.length, 'sector')}, ${unread} could not be read in full.`
    : '';
  if (services.length)
    return {
      verdict: 'classic',
      headline: `An older citizen card, on a ${chipName(chip)}`,
      advice: `It cannot be changed here, but its details can be moved to a new card.${gaps}`,
    };
  const citizenSectors = sectors.filter(({ aid }) => aid && isCitizenMadAid(aid));
  if (citizenSectors.some(({ state }) => state !== 'read'))
    return {
      verdict: 'unknown',
      headline: 'An older citizen card, whose services could not be read',
      advice: `Reading them takes the scheme’s Classic keys: an administrator adds them in Settings, and someone must be signed in.${gaps}`,
    };
  if (sectors.some(({ state, aid }) => state !== 'read' && !aid))
    return {
      verdict: 'unknown',
      headline: `A ${chipName(chip)}, with no citizen data in what was read`,
      advice: gaps.trim(),
    };
  return {
    verdict: 'not a citizen card',
    headline: `A ${chipName(chip)}, with no citizen data`,
    advice: `Ask whether they have another card.${gaps}`,
  };
}

export function reportOnClassic(
  image: ClassicImage,
  { today, schemes, masked }: ReportOptions,
): ClassicReport {
  const { chip, uid, atqa, sak, blocks } = image;
  const card = decodeClassic(image);
  const { mad, sectors } = card;
  const holderName = Object.values(namesOn(card)).filter(Boolean).join(' ');
  const expiry = /^\d{4}-\d\d-\d\d$/.exec(ccdaText(card, Tag.expiry) ?? '')?.[0];
  const services = card.services.map(({ label, sector, items }) => ({
    label,
    aid: sectors[sector]!.aid,
    items: items.map(({ tag, value }) => ({
      tag,
      name: tagName({ label }, tag, schemes),
      format: value.flaw || masked ? undefined : value.format,
      value: masked ? MASK : value.text,
    })),
  }));
  return {
    product: chipName(image.chip),
    originality: 'none',
    chip,
    uid,
    atqa,
    sak,
    summary: {
      ...verdictOn(card, image),
      holderName: holderName ? (masked ? MASK : holderName) : undefined,
      services: services.map(({ label }) => label).filter((label) => label !== 'CCDA'),
      expired: expiry ? expiry < today : undefined,
    },
    citizen: services.length
      ? { cardNumber: maskNumber(ccdaText(card, Tag.cardNumber), masked), expiry, services }
      : undefined,
    ...checkClassic(card, image),
    listing: 'complete',
    applications: [],
    gpb: mad.gpb === undefined ? undefined : hexNumber(mad.gpb),
    mad: mad.tables.length ? sectors.flatMap(({ sector, aid }) => (aid ? { sector, aid } : [])) : undefined,
    madTables: mad.tables.map(({ version, crc, expectedCrc, publisherSector }) => ({
      version,
      crc: hexNumber(crc),
      valid: crc === expectedCrc,
      publisherSector,
    })),
    sectors: sectors.map(({ sector, state, aid, use, accessBits, values }) => ({
      sector,
      state,
      aid,
      use,
      accessBits,
      ...(!masked && { values, blocks: blocksOf(sector).map((block) => blocks[block]!) }),
    })),
  };
}
