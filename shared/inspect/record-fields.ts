import { hexNumber, type Hex } from '../bytes';
import type { DirectoryRecord, IndexRecord } from '../citizen/records';
import { between, endOf } from '../citizen/tlv';
import { hexOf, sequence, stoppedField, type Field } from './field';
import type { NameOf } from './item-fields';

function recordFields<T extends DirectoryRecord | IndexRecord>(
  bytes: Uint8Array,
  records: T[],
  clause: string,
  describe: (record: T) => Pick<Field, 'value' | 'meaning'> & { parts: Omit<Field, 'offset' | 'clause'>[] },
): Field[] {
  const fields = records.map((record, n): Field => {
    const base = { offset: record.offset, length: record.length, label: `Record ${n + 1}`, clause };
    if (record.use === 'reserved')
      return {
        ...base,
        value: 'Reserved',
        meaning: 'Room for a later entry, filled with FF.',
        role: 'padding',
      };
    if (record.use === 'badly-reserved') {
      return {
        ...base,
        value: hexOf(bytes, record),
        meaning: 'Seems to be reserved, but is not filled with FF.',
        role: 'broken',
      };
    }
    const { parts, ...described } = describe(record);
    return {
      ...base,
      ...described,
      children: sequence(
        record.offset,
        parts.map((part) => ({ ...part, clause })),
      ),
    };
  });
  const end = records.length ? endOf(records.at(-1)!) : 0;
  return [
    ...fields,
    ...stoppedField(bytes, between(end, bytes.length), 'this is less than a whole record', clause),
  ];
}

export function directoryFields(
  bytes: Uint8Array,
  records: DirectoryRecord[],
  labelOf: (aid: Hex) => string | undefined,
): Field[] {
  return recordFields(bytes, records, '2.2.1', ({ usid, aid, lowByteFirst }) => ({
    value: `${labelOf(aid) ?? 'Service'} (${usid}) is in ${aid}`,
    meaning: 'Tells a terminal which application holds a service.',
    parts: [
      {
        length: 2,
        label: 'USID',
        value: usid,
        meaning: 'The service’s number, the same in every scheme.',
        role: 'tag',
      },
      {
        length: 3,
        label: 'AID',
        value: aid,
        meaning: `The application that this scheme keeps it in${lowByteFirst ? ', stored low byte first' : ''}.`,
        role: 'value',
      },
    ],
  }));
}

export function indexFields(bytes: Uint8Array, records: IndexRecord[], nameOf: NameOf): Field[] {
  return recordFields(bytes, records, '2.3.2', ({ tag, file }) => ({
    value: `${nameOf(tag) ?? `Tag ${tag}`} is in file ${hexNumber(file)}`,
    meaning: 'Tells a terminal which file holds an item.',
    parts: [
      { length: 2, label: 'Tag', value: tag, meaning: 'The item.', role: 'tag' },
      {
        length: 1,
        label: 'File',
        value: hexNumber(file),
        meaning: 'Its file. 01 is the Free Access File.',
        role: 'value',
      },
    ],
  }));
}
