import { fromHex, hexNumber } from '../bytes';
import { chipName } from '../card/chips';
import type { Fact } from '../card/in-words';
import { tagName } from '../citizen/names';
import { parseTlv } from '../citizen/tlv';
import { sequence, type Field } from '../inspect/field';
import { tlvFields } from '../inspect/item-fields';
import type { Place } from '../inspect/tree';
import type { Scheme } from '../scheme/scheme';
import { conditionBits, conditionInWords, TRAILER_GROUP } from './access';
import { DATA_SHEET, MAD_NOTE, sectorPlace, servicePlace } from './checks';
import { decodeClassic, type Sector } from './decode';
import { BLOCK_SIZE, blocksOf, firstBlockOf } from './geometry';
import { known, type ClassicImage } from './image';
import { gpbInWords, madAidName, type Mad, type MadTable } from './mad';

type Part = Omit<Field, 'offset'>;

const spaced = (hex: string): string => hex.replace(/(..)(?=.)/g, '$1 ');

function part(label: string, length: number, value: string, meaning: string, rest: Partial<Part> = {}): Part {
  return { label, length, value, meaning, clause: DATA_SHEET, role: 'value', ...rest };
}

/** Bytes with no more known of them than this, parted into what was read and what was not. */
function plain(label: string, text: string, meaning: string): Part[] {
  return (text.match(/\?+|[^?]+/g) ?? []).map((run) =>
    run.includes('?')
      ? part(label, run.length / 2, 'Not read', 'These bytes were not read, or not saved.', {
          role: 'unknown',
          shownAs: '??',
        })
      : part(label, run.length / 2, spaced(run), meaning, { role: 'unknown', personal: true }),
  );
}

function manufacturerParts(text: string, uid: string): Part[] {
  const isLong = uid.length === 14;
  return [
    part(
      'UID',
      isLong ? 7 : 4,
      text.slice(0, isLong ? 14 : 8),
      'The chip’s serial number, fixed at the factory.',
    ),
    ...(isLong
      ? []
      : [
          part('Check byte', 1, text.slice(8, 10), 'The four bytes of the UID, XORed together.', {
            role: 'format',
          }),
        ]),
    part(
      'Maker’s data',
      isLong ? 9 : 11,
      spaced(text.slice(isLong ? 14 : 10)),
      'It usually begins with the SAK and ATQA, by which a reader tells the kind of chip.',
    ),
  ];
}

function madParts({ crc, expectedCrc, publisherSector, entries }: MadTable): Part[] {
  const clause = MAD_NOTE;
  return [
    part(
      'MAD CRC',
      1,
      hexNumber(crc),
      crc === expectedCrc
        ? 'It is right for the bytes that follow.'
        : `It should be ${hexNumber(expectedCrc)}.`,
      { clause, role: crc === expectedCrc ? 'length' : 'broken' },
    ),
    part(
      'Publisher’s sector',
      1,
      String(publisherSector ?? 'None'),
      'The sector of whoever issued the card.',
      { clause, role: 'format' },
    ),
    ...entries.map(({ sector, aid }) =>
      part(
        `Sector ${sector}`,
        2,
        `${aid}: ${madAidName(aid)}`,
        'The AID of whoever uses that sector, stored low byte first.',
        { clause, role: 'tag' },
      ),
    ),
  ];
}

function accessFacts({ sector, conditions }: Sector): Fact[] {
  const span = sector < 32 ? 1 : 5;
  return (conditions ?? []).map((condition, group) => {
    const first = firstBlockOf(sector) + group * span;
    const name =
      group === TRAILER_GROUP ? 'Trailer' : span === 1 ? `Block ${first}` : `Blocks ${first} to ${first + 4}`;
    return [name, `${conditionInWords(condition, group)} (${conditionBits(condition)})`];
  });
}

function trailerParts(text: string, sector: Sector): Part[] {
  const key = (label: string): Part =>
    part(label, 6, 'Not shown', 'Keys are never kept or shown.', { role: 'padding', shownAs: '••' });
  const [bits, gpb] = [text.slice(12, 18), text.slice(18, 20)];
  const inWords = accessFacts(sector)
    .map((fact) => fact.join(' – '))
    .join(' ');
  return [
    key('Key A'),
    ...(known(bits)
      ? [
          part(
            'Access bits',
            3,
            spaced(bits),
            inWords || 'These are not valid: their inverted copies disagree.',
            { role: inWords ? 'tag' : 'broken' },
          ),
        ]
      : plain('Access bits', bits, 'Only some of them were read.')),
    ...(known(gpb)
      ? [
          part(
            'GPB',
            1,
            gpb,
            sector.sector
              ? 'The general purpose byte, free for the sector’s owner.'
              : `The general purpose byte. ${gpbInWords(parseInt(gpb, 16))}.`,
            { role: 'format' },
          ),
        ]
      : plain('GPB', gpb, '')),
    key('Key B'),
  ];
}

function dataParts({ blocks, uid }: ClassicImage, sector: Sector, mad: Mad): Part[] {
  const data = blocksOf(sector.sector).slice(0, -1);
  if (sector.entries.length) {
    const used = sector.entries.reduce((sum, { length }) => sum + length, 0);
    return [
      ...sector.entries.map(({ name, length, text }) =>
        part(name, length, text, 'A byte for its kind and length, then text that ends in 00.', {
          clause: MAD_NOTE,
          personal: true,
        }),
      ),
      ...plain(
        'The rest',
        data
          .map((block) => blocks[block])
          .join('')
          .slice(2 * used),
        'What follows the last entry.',
      ),
    ];
  }
  const table = mad.tables.find((candidate) => candidate.sector === sector.sector);
  const parts = data.flatMap((block, n): Part[] => {
    const [text, value] = [blocks[block]!, sector.values.find((entry) => entry.block === block)];
    if (table && n * BLOCK_SIZE >= table.offset) return [];
    if (!block && known(text))
      return [
        part('Manufacturer block', BLOCK_SIZE, '', 'Block 0, which cannot be changed.', {
          role: undefined,
          children: sequence(0, manufacturerParts(text, uid)),
        }),
      ];
    if (!value) return plain(`Block ${block}`, text, 'Data, laid out as the sector’s owner chooses.');
    return [
      part(
        `Value block ${block}`,
        BLOCK_SIZE,
        String(value.value),
        `A number that the card can add to and take from, held three times, with the address ${value.address}.`,
        { personal: true },
      ),
    ];
  });
  return [...parts, ...(table ? madParts(table) : [])];
}

function placeOfSector(image: ClassicImage, sector: Sector, mad: Mad): Place {
  const text = blocksOf(sector.sector).map((block) => image.blocks[block]!);
  const place = {
    id: sectorPlace(sector.sector),
    name: `Sector ${sector.sector}`,
    code: sector.use,
    facts: [
      ...(sector.aid ? [['AID', `${sector.aid}: ${madAidName(sector.aid)}`] as Fact] : []),
      ...accessFacts(sector),
    ],
    places: [],
  };
  if (sector.state === 'not read') {
    const gap = /[0F]/.test(text.join(''))
      ? 'It is all 00 or all FF, trailer too, which no working sector is: the tool that saved it did not read it.'
      : 'It was not read: it takes a key that was not to hand.';
    return { ...place, gap, fields: [] };
  }
  return {
    ...place,
    gap: sector.state === 'partly read' ? 'Only part of it was read.' : undefined,
    bytes: fromHex(text.join('').replace(/[?X]/g, '0')),
    fields: sequence(0, [...dataParts(image, sector, mad), ...trailerParts(text.at(-1)!, sector)]),
  };
}

/** The whole card with every byte explained, and then each service with its blocks joined up. Never throws. */
export function explainClassic(image: ClassicImage, schemes: Scheme[]): Place {
  const { mad, sectors, services } = decodeClassic(image);
  const facts = Object.entries({
    Chip: chipName(image.chip),
    UID: image.uid,
    ATQA: image.atqa,
    SAK: image.sak,
  });
  return {
    id: 'card',
    name: 'Card',
    facts: facts.filter((fact): fact is Fact => Boolean(fact[1])),
    fields: [],
    places: [
      ...services.map(({ label, block, sector, bytes }, n): Place => ({
        id: servicePlace(n),
        name: label,
        facts: [['Begins', `In block ${block} of sector ${sector}`]],
        bytes,
        fields: tlvFields(bytes, parseTlv(bytes), (tag) => tagName({ label }, tag, schemes)),
        places: [],
      })),
      ...sectors.map((sector) => placeOfSector(image, sector, mad)),
    ],
  };
}
