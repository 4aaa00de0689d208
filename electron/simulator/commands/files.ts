import { concat, fromLittleEndian, fromWire, toHex, toLittleEndian, toWire } from '../../../shared/bytes';
import { highestFileId } from '../../../shared/card/chips';
import { Ins } from '../../../shared/card/commands';
import { contentLength, holdsRecords, type FileSettings } from '../../../shared/card/image';
import { entriesCost, fileCost } from '../../../shared/card/memory';
import { Comms, FREE, KeySetting, parseRights } from '../../../shared/card/rights';
import { FILE_TYPES } from '../../../shared/card/settings-codec';
import { Status } from '../../../shared/card/status';
import { refuseUnless } from '../protocol';
import type { Handler, Silicon } from '../silicon';
import { ISO_ID_LENGTH, newIsoId } from './iso';
import { plain, withPayload } from './shapes';

type Access = Pick<FileSettings, 'comms' | 'rights'>;

function parseAccess(chip: Silicon, bytes: Uint8Array): Access {
  const access = { comms: bytes[0]!, rights: fromWire(bytes.subarray(1, 3)) };
  const holders = Object.values(parseRights(access.rights)) as number[];
  refuseUnless(
    holders.every((holder) => holder >= FREE || holder < chip.selected.keys.length),
    Status.parameterError,
  );
  refuseUnless(access.comms <= Comms.enciphered, Status.parameterError);
  return access;
}

/** `describe` gets the parameters after the rights. */
function create(
  length: number,
  describe: (access: Access, rest: Uint8Array) => FileSettings,
  { takesIsoId = true } = {},
): Handler {
  const isoLength = (chip: Silicon): number => (takesIsoId && chip.selected.isoFileIds ? ISO_ID_LENGTH : 0);
  const fits = (given: number, chip: Silicon): boolean => given === 4 + isoLength(chip) + length;
  return plain(fits, (chip, parameters) => {
    chip.requireLevel('application');
    chip.requireMasterUnless(KeySetting.freeCreate);
    const id = parameters[0]!;
    const body = parameters.subarray(1 + isoLength(chip));
    const settings = describe(parseAccess(chip, body), body.subarray(3));
    const { files } = chip.selected;
    refuseUnless(id <= highestFileId(chip.state.chip, settings.type), Status.parameterError);
    refuseUnless(!files.some((file) => file.id === id), Status.duplicate);
    const iso = isoLength(chip) ? { isoId: newIsoId(parameters.subarray(1), files) } : {};
    chip.allocate(
      fileCost(settings, chip.quirks.memory) + entriesCost(files.length + 1) - entriesCost(files.length),
    );
    const data = settings.type === 'value' ? body.subarray(11, 15) : new Uint8Array(contentLength(settings));
    files.push({ id, settings, data: toHex(data), ...iso });
  });
}

function createData(type: 'standard' | 'backup'): Handler {
  return create(3, (access, rest) => {
    const size = fromLittleEndian(rest, 0, 3);
    refuseUnless(size > 0, Status.parameterError);
    return { type, ...access, size };
  });
}

function createRecords(type: 'linear' | 'cyclic'): Handler {
  return create(6, (access, rest) => {
    const [recordSize, maxRecords] = [fromLittleEndian(rest, 0, 3), fromLittleEndian(rest, 3, 3)];
    refuseUnless(recordSize > 0 && maxRecords >= (type === 'cyclic' ? 2 : 1), Status.parameterError);
    return { type, ...access, recordSize, maxRecords, records: 0 };
  });
}

function describeValue(access: Access, rest: Uint8Array): FileSettings {
  const [lower = 0, upper = 0, value = 0] = [0, 4, 8].map((at) => fromLittleEndian(rest, at, 4));
  refuseUnless(lower <= value && value <= upper, Status.boundaryError);
  return {
    type: 'value',
    ...access,
    lower,
    upper,
    limitedCredit: 0,
    limitedCreditEnabled: (rest[12]! & 1) === 1,
  };
}

function encodeSettings(settings: FileSettings): Uint8Array {
  const type = settings.type === 'unknown' ? settings.code : FILE_TYPES.indexOf(settings.type);
  const head = concat([type, settings.comms], toWire(settings.rights));
  const numbers = (length: number, ...values: number[]): Uint8Array =>
    concat(head, ...values.map((value) => toLittleEndian(value, length)));
  if (holdsRecords(settings)) return numbers(3, settings.recordSize, settings.maxRecords, settings.records);
  if ('size' in settings) return numbers(3, settings.size);
  if (settings.type === 'unknown') return head;
  const { lower, upper, limitedCredit, limitedCreditEnabled } = settings;
  return concat(numbers(4, lower, upper, limitedCredit), [Number(limitedCreditEnabled)]);
}

export const FILE_COMMANDS: Record<number, Handler> = {
  [Ins.CreateStdDataFile]: createData('standard'),
  [Ins.CreateBackupDataFile]: createData('backup'),
  [Ins.CreateLinearRecordFile]: createRecords('linear'),
  [Ins.CreateCyclicRecordFile]: createRecords('cyclic'),

  [Ins.CreateValueFile]: create(13, describeValue, { takesIsoId: false }),

  [Ins.DeleteFile]: plain(1, (chip, [id]) => {
    chip.requireMasterUnless(KeySetting.freeCreate);
    const doomed = chip.file(id);
    chip.pending.delete(doomed);
    chip.selected.files = chip.selected.files.filter((file) => file !== doomed);
  }),

  [Ins.GetFileIDs]: plain(0, (chip) => {
    chip.requireLevel('application');
    chip.requireMasterUnless(KeySetting.freeListing);
    return { data: Uint8Array.from(chip.selected.files, ({ id }) => id) };
  }),

  [Ins.GetFileSettings]: plain(1, (chip, [id]) => {
    chip.requireMasterUnless(KeySetting.freeListing);
    return { data: encodeSettings(chip.file(id).settings) };
  }),

  [Ins.ChangeFileSettings]: withPayload(1, (chip, [id]) => {
    const file = chip.file(id);
    chip.access(file, 'change');
    return {
      length: 3,
      mode: parseRights(file.settings.rights).change === FREE ? 'plain' : 'enciphered',
      run: (data) => Object.assign(file.settings, parseAccess(chip, data)),
    };
  }),
};
