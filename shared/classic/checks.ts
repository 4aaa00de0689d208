import { hexNumber } from '../bytes';
import type { Check, Conformance, Finding } from '../conformance/check';
import type { Severity } from '../conformance/rule';
import type { ClassicCard } from './decode';
import { bccOf, known, type ClassicImage } from './image';
import { isCitizenMadAid, isSwapped } from './mad';

export const sectorPlace = (sector: number): string => `sector-${sector}`;
export const servicePlace = (n: number): string => `service-${n}`;

/** One thing judged: where it is, and what is wrong with it, if anything. */
type Verdict = [place: string, fault: string | false];

interface ClassicRule {
  rule: string;
  severity: Severity;
  clause: string;
  statement: string;
  remedy: string;
  judge(card: ClassicCard, image: ClassicImage): Verdict[];
}

export const DATA_SHEET = 'MIFARE Classic data sheet';
export const MAD_NOTE = 'NXP AN10787';

export const CLASSIC_RULES: ClassicRule[] = [
  {
    rule: 'classic-check-byte',
    severity: 'warning',
    clause: DATA_SHEET,
    statement: 'A four-byte UID is followed by its check byte.',
    remedy: 'No genuine chip is made so: the dump has been edited.',
    judge({ sectors }, { uid, blocks }) {
      const bytes = known(blocks[0]);
      if (!bytes?.some(Boolean) || uid.length !== 8 || sectors[0]!.state === 'not read') return [];
      return [[sectorPlace(0), bccOf(bytes.subarray(0, 4)) !== bytes[4] && 'The UID’s check byte is wrong.']];
    },
  },
  {
    rule: 'classic-access-bits',
    severity: 'warning',
    clause: DATA_SHEET,
    statement: 'Access bits agree with their inverted copies.',
    remedy: 'A real sector like this is locked for good. In a dump, the trailer was probably not read.',
    judge: ({ sectors }) =>
      sectors
        .filter(({ accessBits }) => accessBits)
        .map(({ sector, accessBits, conditions }) => [
          sectorPlace(sector),
          !conditions && `Sector ${sector} has the access bits ${accessBits}, which are not valid.`,
        ]),
  },
  {
    rule: 'mad-version',
    severity: 'warning',
    clause: MAD_NOTE,
    statement: 'The general purpose byte names MAD version 1, or 2 on a card with room for it.',
    remedy: 'It is read as version 1.',
    judge({ mad: { present, version }, sectors }) {
      const fault =
        version === 2
          ? sectors.length <= 16 && 'The MAD claims version 2, which needs a larger card than this.'
          : version !== 1 && `The MAD claims version ${version}.`;
      return present ? [[sectorPlace(0), fault]] : [];
    },
  },
  {
    rule: 'mad-crc',
    severity: 'warning',
    clause: MAD_NOTE,
    statement: 'Each MAD has the right CRC.',
    remedy: 'Cards in service have this fault, so it is read all the same.',
    judge: ({ mad }) =>
      mad.tables.map(({ version, sector, crc, expectedCrc }) => [
        sectorPlace(sector),
        crc !== expectedCrc &&
          `MAD${version} has the CRC ${hexNumber(crc)}, where ${hexNumber(expectedCrc)} is expected.`,
      ]),
  },
  {
    rule: 'mad-publisher',
    severity: 'warning',
    clause: MAD_NOTE,
    statement: 'The publisher’s sector is a data sector of this card.',
    remedy: 'The pointer is ignored.',
    judge: ({ mad, sectors }) =>
      mad.tables
        .filter(({ publisherSector }) => publisherSector)
        .map(({ sector, publisherSector: named = 0 }) => [
          sectorPlace(sector),
          (named === 16 || named >= sectors.length) && `The MAD names sector ${named} as the publisher’s.`,
        ]),
  },
  {
    rule: 'mad-byte-order',
    severity: 'note',
    clause: MAD_NOTE,
    statement: 'Citizen AIDs are stored low byte first.',
    remedy: 'They are read all the same.',
    judge({ sectors }) {
      const aids = sectors.flatMap(({ aid }) => (aid && isCitizenMadAid(aid) ? aid : []));
      return aids.length
        ? [[sectorPlace(0), aids.some(isSwapped) && 'The MAD has its citizen AIDs high byte first.']]
        : [];
    },
  },
  {
    rule: 'service-checksum',
    severity: 'warning',
    clause: '5',
    statement: 'Each service is whole, and ends with the right C0 checksum.',
    remedy: 'It is shown all the same: check its details with the cardholder.',
    judge: ({ services }) =>
      services.map(({ label, cutShort, checksum, expectedChecksum = 0 }, n) => [
        servicePlace(n),
        cutShort
          ? `${label} runs on beyond what was read.`
          : checksum === undefined
            ? `${label} has no checksum.`
            : checksum !== expectedChecksum &&
              `${label} has the checksum ${hexNumber(checksum, 4)}, where ${hexNumber(expectedChecksum, 4)} is expected.`,
      ]),
  },
];

export function checkClassic(card: ClassicCard, image: ClassicImage): Conformance {
  const findings: Finding[] = [];
  const unreadSectors = card.sectors.filter(({ state }) => state !== 'read');
  const checks = CLASSIC_RULES.map(({ judge, statement, ...about }): Check => {
    const verdicts = judge(card, image);
    const faults = verdicts.flatMap(([place, message]) => (message ? { ...about, place, message } : []));
    findings.push(...faults);
    const needs = ({ sector, aid }: ClassicCard['sectors'][number]): boolean =>
      about.rule === 'classic-access-bits' ||
      sector === 0 ||
      (about.rule === 'service-checksum'
        ? !aid || isCitizenMadAid(aid)
        : sector === 16 && card.mad.version === 2);
    const unread = unreadSectors.filter(needs).map(({ sector }) => `sector ${sector}`);
    const result = faults.length
      ? 'failed'
      : unread.length
        ? 'not checked'
        : verdicts.length
          ? 'passed'
          : 'not applicable';
    return { rule: about.rule, clause: about.clause, statement, result, unread };
  });
  return {
    findings: findings.sort((a, b) => Number(a.severity === 'note') - Number(b.severity === 'note')),
    checks,
  };
}
