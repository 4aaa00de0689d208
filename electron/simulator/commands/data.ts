import { fromHex, fromLittleEndian, toHex } from '../../../shared/bytes';
import { Ins } from '../../../shared/card/commands';
import type { RecordSettings } from '../../../shared/card/image';
import { Status } from '../../../shared/card/status';
import { refuseUnless } from '../protocol';
import type { Handler } from '../silicon';
import { plain, withPayload } from './shapes';

/** File number, then two three-byte numbers: an offset and a length or count. */
function parseRange(header: Uint8Array): [id: number, offset: number, length: number] {
  return [header[0]!, fromLittleEndian(header, 1, 3), fromLittleEndian(header, 4, 3)];
}

function requireWithin(offset: number, length: number, size: number): void {
  refuseUnless(offset < size && offset + length <= size, Status.boundaryError);
}

export const DATA_COMMANDS: Record<number, Handler> = {
  [Ins.ReadData]: plain(7, (chip, header) => {
    const [id, offset, length] = parseRange(header);
    const file = chip.file(id, 'standard', 'backup');
    const mode = chip.access(file, 'read', 'readWrite');
    const data = fromHex(file.data);
    requireWithin(offset, length, data.length);
    return { data: data.slice(offset, length ? offset + length : undefined), mode, toEnd: !length };
  }),

  [Ins.WriteData]: withPayload(7, (chip, header) => {
    const [id, offset, length] = parseRange(header);
    const file = chip.file(id, 'standard', 'backup');
    const mode = chip.access(file, 'write', 'readWrite');
    refuseUnless(length, Status.lengthError);
    requireWithin(offset, length, file.data.length / 2);
    const run = (data: Uint8Array): void => {
      if (file.settings.type === 'backup')
        return (chip.pendingFor(file).data ??= fromHex(file.data)).set(data, offset);
      const contents = fromHex(file.data);
      contents.set(chip.tearing ? data.subarray(0, length >> 1) : data, offset);
      file.data = toHex(contents);
    };
    return { length, mode, chained: true, run };
  }),

  [Ins.ReadRecords]: plain(7, (chip, header) => {
    const [id, offset, count] = parseRange(header);
    const file = chip.file(id, 'linear', 'cyclic');
    const mode = chip.access(file, 'read', 'readWrite');
    const { records, recordSize } = file.settings as RecordSettings;
    requireWithin(offset, count, records);
    const end = records - offset;
    return {
      data: fromHex(file.data).slice(count && (end - count) * recordSize, end * recordSize),
      mode,
      toEnd: !count,
    };
  }),

  [Ins.WriteRecord]: withPayload(7, (chip, header) => {
    const [id, offset, length] = parseRange(header);
    const file = chip.file(id, 'linear', 'cyclic');
    const mode = chip.access(file, 'write', 'readWrite');
    const { type, records, maxRecords, recordSize } = file.settings as RecordSettings;
    refuseUnless(!chip.pending.get(file)?.cleared, Status.permissionDenied);
    refuseUnless(length, Status.lengthError);
    requireWithin(offset, length, recordSize);
    refuseUnless(type === 'cyclic' || records < maxRecords, Status.boundaryError);
    // Until the commit, every write lands in the same new record.
    const run = (data: Uint8Array): void =>
      (chip.pendingFor(file).data ??= new Uint8Array(recordSize)).set(data, offset);
    return { length, mode, chained: true, run };
  }),

  [Ins.ClearRecordFile]: plain(1, (chip, [id]) => {
    const file = chip.file(id, 'linear', 'cyclic');
    chip.access(file, 'readWrite');
    chip.pending.set(file, { cleared: true });
  }),
};
