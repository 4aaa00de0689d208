import { hexNumber, type Hex } from '../bytes';
import { valueOf } from '../citizen/decode';
import { Tag } from '../citizen/profile';
import { between, endOf, overruns, type Span, type Tlv, type TlvRun } from '../citizen/tlv';
import { decodeElementary, shownValue, type Value } from '../citizen/values';
import { counted } from '../words';
import { hexOf, rawField, stoppedField, trailingFields, type Field } from './field';

const FORMAT_NAMES = { ascii: 'ASCII text', bcd: 'BCD digits', date: 'date' };
const FORMAT_MEANINGS = {
  ascii: 'Text, one character a byte.',
  bcd: 'Digits, two to a byte.',
  date: 'A date as eight digits, two to a byte: year, month, day.',
};

function valueFields(bytes: Uint8Array, value: Value, clause: string, personal: boolean): Field[] {
  const { offset, format, formatByte, flaw } = value;
  if (formatByte === undefined) return [];
  const data = between(offset + 1, endOf(value));
  const formatField: Field = {
    offset,
    length: 1,
    label: 'Format',
    value: `${hexNumber(formatByte)}: ${format ? FORMAT_NAMES[format] : 'unknown'}`,
    meaning: 'Says how to read the value: 00 text, 01 digits, 02 a date.',
    clause,
    role: 'format',
  };
  if (!format)
    return [
      formatField,
      ...rawField(
        bytes,
        data,
        'Value',
        'Its format is not one that the standard defines, so it is shown as hex.',
        clause,
      ),
    ];
  if (flaw) return [formatField, ...rawField(bytes, data, 'Value', `This ${flaw}.`, clause, 'broken')];
  const valueField: Field = {
    ...data,
    label: 'Value',
    value: shownValue(value),
    meaning: FORMAT_MEANINGS[format],
    clause,
    role: 'value',
    personal,
  };
  return data.length ? [formatField, valueField] : [formatField];
}

function lengthField(span: Span, stated: number, meaning: string, clause: string): Field {
  return { ...span, label: 'Length', value: counted(stated, 'byte'), meaning, clause, role: 'length' };
}

const COUNTS_FORMAT = 'How many bytes follow, counting the format byte.';

/** A file of one item, which has no tag of its own. */
export function elementaryFields(
  bytes: Uint8Array,
  label: string,
  clause: string,
  personal: boolean,
): Field[] {
  const decoded = decodeElementary(bytes);
  if ('stopped' in decoded) return stoppedField(bytes, between(0, bytes.length), decoded.stopped, clause);
  const { value } = decoded;
  const item: Field = {
    ...between(0, endOf(value)),
    label,
    value: shownValue(value),
    meaning: 'One item in a file of its own: a length, a format byte and the value.',
    clause,
    personal,
    children: [
      lengthField(between(0, 1), value.length, COUNTS_FORMAT, clause),
      ...valueFields(bytes, value, clause, personal),
    ],
  };
  return [item, ...trailingFields(bytes, between(endOf(value), bytes.length), clause)];
}

const TLV_CLAUSE = '2.3.3';

export type NameOf = (tag: Hex) => string | undefined;

function objectField(bytes: Uint8Array, object: Tlv, nameOf: NameOf): Field {
  const { tag, offset, length, lengthAt, valueAt, statedLength, inner } = object;
  const name = nameOf(tag);
  const tagField: Field = {
    ...between(offset, lengthAt),
    label: 'Tag',
    value: tag,
    meaning: name
      ? `Names what follows: ${name}.`
      : 'Names what follows. This tag’s meaning is not known here.',
    clause: TLV_CLAUSE,
    role: 'tag',
  };
  const stated = (meaning: string): Field =>
    lengthField(between(lengthAt, valueAt), statedLength, meaning, TLV_CLAUSE);
  const group = { offset, length, label: name ?? `Tag ${tag}`, clause: TLV_CLAUSE };
  if (inner) {
    const length: Field = overruns(object)
      ? {
          ...stated(`It claims more than the ${counted(endOf(object) - valueAt, 'byte')} that follow.`),
          role: 'broken',
        }
      : stated('How many bytes the items inside take.');
    return {
      ...group,
      value: '',
      meaning: 'A wrapper round other items.',
      children: [tagField, length, ...tlvFields(bytes, inner, nameOf, endOf(object))],
    };
  }
  if (tag === 'C0') {
    const span = between(valueAt, endOf(object));
    const meaning = 'The checksum that ends a service on a Classic card. A DESFire has none.';
    return {
      ...group,
      value: hexOf(bytes, span),
      meaning,
      children: [
        tagField,
        stated('How many bytes follow.'),
        ...rawField(bytes, span, 'Value', meaning, '5', 'value'),
      ],
    };
  }
  const value = valueOf(bytes, object);
  const personal = tag !== Tag.label;
  return {
    ...group,
    value: shownValue(value),
    meaning: 'One item: a tag, a length, a format byte and the value.',
    personal,
    children: [tagField, stated(COUNTS_FORMAT), ...valueFields(bytes, value, TLV_CLAUSE, personal)],
  };
}

export function tlvFields(bytes: Uint8Array, run: TlvRun, nameOf: NameOf, limit = bytes.length): Field[] {
  const rest = between(run.end, limit);
  return [
    ...run.objects.map((object) => objectField(bytes, object, nameOf)),
    ...(run.stopped
      ? stoppedField(bytes, rest, run.stopped, TLV_CLAUSE)
      : trailingFields(bytes, rest, TLV_CLAUSE)),
  ];
}
