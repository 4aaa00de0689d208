import { fromHex, fromLittleEndian, toHex, toLittleEndian } from '../../../shared/bytes';
import { Ins } from '../../../shared/card/commands';
import { holdsRecords, type FileSettings } from '../../../shared/card/image';
import type { Rights } from '../../../shared/card/rights';
import { Status } from '../../../shared/card/status';
import { refuseUnless } from '../protocol';
import type { Handler, Pending, Silicon } from '../silicon';
import type { FileState } from '../state';
import { plain, withPayload } from './shapes';

type ValueSettings = Extract<FileSettings, { type: 'value' }>;

function balance(file: FileState, { credited = 0, debited = 0 }: Pending): number {
  return fromLittleEndian(fromHex(file.data), 0, 4) + credited - debited;
}

function changeValue(
  rights: (keyof Rights)[],
  apply: (pending: Pending, amount: number, settings: ValueSettings) => void,
): Handler {
  return withPayload(1, (chip, [id]) => {
    const file = chip.file(id, 'value');
    const settings = file.settings as ValueSettings;
    const run = (data: Uint8Array): void => {
      const amount = fromLittleEndian(data, 0, 4);
      refuseUnless(amount >= 0, Status.parameterError);
      const pending = chip.pendingFor(file);
      apply(pending, amount, settings);
      const value = balance(file, pending);
      refuseUnless(settings.lower <= value && value <= settings.upper, Status.boundaryError);
    };
    return { length: 4, mode: chip.access(file, ...rights), run };
  });
}

function credit(pending: Pending, amount: number): void {
  pending.credited = (pending.credited ?? 0) + amount;
}

function commitFile(file: FileState, pending: Pending): void {
  const { settings } = file;
  if (settings.type === 'value') {
    file.data = toHex(toLittleEndian(balance(file, pending), 4));
    if (pending.limitedCreditUsed) settings.limitedCredit = 0;
    // Real chips note the debit even where limited credit is off.
    if (pending.debited) settings.limitedCredit = pending.debited;
  } else if (holdsRecords(settings)) {
    // A cyclic file keeps one slot spare for the record being written.
    const capacity = settings.maxRecords - (settings.type === 'cyclic' ? 1 : 0);
    file.data = pending.data
      ? (file.data + toHex(pending.data)).slice(-2 * capacity * settings.recordSize)
      : '';
    settings.records = file.data.length / 2 / settings.recordSize;
  } else if (pending.data) file.data = toHex(pending.data);
}

function endTransaction(chip: Silicon, save: boolean): void {
  const { emptyCommitStatus } = chip.quirks;
  refuseUnless(chip.pending.size || emptyCommitStatus === Status.ok, emptyCommitStatus);
  if (save && !chip.tearing) chip.pending.forEach((pending, file) => commitFile(file, pending));
  chip.pending.clear();
}

export const TRANSACTION_COMMANDS: Record<number, Handler> = {
  [Ins.GetValue]: plain(1, (chip, [id]) => {
    const file = chip.file(id, 'value');
    return { data: fromHex(file.data), mode: chip.access(file, 'read', 'write', 'readWrite') };
  }),

  [Ins.Credit]: changeValue(['readWrite'], credit),

  [Ins.Debit]: changeValue(['read', 'write', 'readWrite'], (pending, amount) => {
    pending.debited = (pending.debited ?? 0) + amount;
  }),

  [Ins.LimitedCredit]: changeValue(['write', 'readWrite'], (pending, amount, settings) => {
    refuseUnless(settings.limitedCreditEnabled, Status.permissionDenied);
    refuseUnless(!pending.limitedCreditUsed && amount <= settings.limitedCredit, Status.boundaryError);
    pending.limitedCreditUsed = true;
    credit(pending, amount);
  }),

  [Ins.CommitTransaction]: plain(0, (chip) => endTransaction(chip, true)),
  [Ins.AbortTransaction]: plain(0, (chip) => endTransaction(chip, false)),
};
