import {
  chunks,
  concat,
  fromLittleEndian,
  fromWire,
  toLittleEndian,
  toWire,
  type Hex,
} from '../../shared/bytes';
import { Ins } from '../../shared/card/commands';
import { CARD_LEVEL, type FileSettings, type KeysImage } from '../../shared/card/image';
import type { CommsMode } from '../../shared/card/rights';
import { KEY_TYPE_FLAG, parseFileSettings, parseKeySettings } from '../../shared/card/settings-codec';
import { Status } from '../../shared/card/status';
import type { CardKey } from '../crypto/card-key';
import { secureRandom, type RandomBytes } from '../crypto/random';
import type { CardLink } from '../reader/card-link';
import { dryRun } from './dry-run';
import { hasStatus, ProtocolError } from './errors';
import { USUAL_COMMAND, type AuthenticateCommand } from './handshake';
import { Session } from './session';

const u24 = (value: number): Uint8Array => toLittleEndian(value, 3);
const i32 = (value: number): Uint8Array => toLittleEndian(value, 4);

export type CreatableFile = Exclude<FileSettings, { type: 'unknown' }>;

/**
 * The native command set. A `mode` is the one in force for that access: the file's own when a key grants it,
 * plain when the right is free. After any error, select and authenticate again.
 */
export class Desfire {
  private readonly session: Session;
  /** Undefined until we have chosen: another program may have left an application selected. */
  private selected?: Hex;

  constructor(
    readonly link: CardLink,
    random: RandomBytes = secureRandom,
  ) {
    this.session = new Session(link, random);
  }

  /**
   * Says what is about to be done, so that a distant card can be sent it as scripts. `work` may be run any number of
   * times on a stand-in, so it must do nothing but drive the card, and stop at the first failure.
   */
  foresee(work: (card: Desfire) => Promise<unknown>): void {
    if (!this.link.foresee) return;
    const [{ selected }, sessionOn] = [this, this.session.remember()];
    this.link.foresee((replies) =>
      dryRun(replies, (link) =>
        work(Object.assign(new Desfire(link), { selected, session: sessionOn(link) })),
      ),
    );
  }

  /** What the next read should give. A script goes on past that read only if it does. */
  hopeFor(data: Uint8Array): void {
    this.session.hoped = data;
  }

  authenticate(
    keyNo: number,
    key: CardKey,
    command: AuthenticateCommand = USUAL_COMMAND[key.type],
  ): Promise<void> {
    return this.session.authenticate(command, keyNo, key);
  }

  /** `oldKey` is needed unless this is the authenticated key, whose change ends the authentication. */
  changeKey(keyNo: number, newKey: CardKey, oldKey?: CardKey): Promise<void> {
    const flag = (this.selected ?? CARD_LEVEL) === CARD_LEVEL ? KEY_TYPE_FLAG[newKey.type] : 0;
    return this.session.changeKey(keyNo | flag, newKey, oldKey);
  }

  async changeKeySettings(settings: number): Promise<void> {
    await this.session.run(Ins.ChangeKeySettings, { data: Uint8Array.of(settings), send: 'enciphered' });
  }

  async getKeySettings(): Promise<KeysImage> {
    const [settings, keys] = await this.session.run(Ins.GetKeySettings);
    if (settings === undefined || keys === undefined)
      throw new ProtocolError('the key settings are cut short');
    return parseKeySettings(settings, keys);
  }

  async getKeyVersion(keyNo: number): Promise<number> {
    return (await this.session.run(Ins.GetKeyVersion, { header: [keyNo], replyLength: 1 }))[0]!;
  }

  /** Hardware (7 bytes), software (7), UID (7), batch (5), week and year. */
  async getVersion(): Promise<Uint8Array> {
    const version = await this.session.run(Ins.GetVersion);
    if (version.length < 28) throw new ProtocolError('its version is cut short');
    return version;
  }

  /** Before authenticating, after which the reply is enciphered. */
  readSignature(): Promise<Uint8Array> {
    return this.session.run(Ins.Read_Sig, { header: [0], replyLength: 56 });
  }

  async freeMemory(): Promise<number> {
    return fromLittleEndian(await this.session.run(Ins.FreeMem, { replyLength: 3 }), 0, 3);
  }

  getCardUid(): Promise<Uint8Array> {
    return this.session.run(Ins.GetCardUID, { receive: 'enciphered', replyLength: 7 });
  }

  async formatCard(): Promise<void> {
    await this.session.run(Ins.FormatPICC);
  }

  async getApplicationIds(): Promise<Hex[]> {
    const reply = await this.session.run(Ins.GetApplicationIDs);
    if (reply.length % 3) throw new ProtocolError('its list of applications is cut short');
    return chunks(reply, 3).map(fromWire);
  }

  async selectApplication(aid: Hex): Promise<void> {
    this.selected = undefined;
    await this.session.runAndEnd(Ins.SelectApplication, toWire(aid));
    this.selected = aid;
  }

  /** Selects the application, and authenticates if a key is given, but sends nothing for what is in force already. */
  async enter(aid: Hex, keyNo?: number, key?: CardKey): Promise<void> {
    if (aid !== this.selected) await this.selectApplication(aid);
    if (key && !this.session.isUnder(keyNo!, key)) await this.authenticate(keyNo!, key);
  }

  async createApplication(aid: Hex, { settings, count, type }: Omit<KeysImage, 'versions'>): Promise<void> {
    await this.session.run(Ins.CreateApplication, {
      header: concat(toWire(aid), [settings, count | KEY_TYPE_FLAG[type]]),
    });
  }

  async deleteApplication(aid: Hex): Promise<void> {
    if (aid !== this.selected) await this.session.run(Ins.DeleteApplication, { header: toWire(aid) });
    else {
      await this.session.runAndEnd(Ins.DeleteApplication, toWire(aid));
      this.selected = CARD_LEVEL;
    }
  }

  async getFileIds(): Promise<number[]> {
    return [...(await this.session.run(Ins.GetFileIDs))];
  }

  async getFileSettings(file: number): Promise<FileSettings> {
    const settings = parseFileSettings(await this.session.run(Ins.GetFileSettings, { header: [file] }));
    if (!settings) throw new ProtocolError('a file’s settings are cut short');
    return settings;
  }

  /** `send` is plain when the file's present change right is free, whatever its mode. */
  async changeFileSettings(
    file: number,
    comms: number,
    rights: Hex,
    send: CommsMode = 'enciphered',
  ): Promise<void> {
    await this.session.run(Ins.ChangeFileSettings, {
      header: [file],
      data: concat([comms], toWire(rights)),
      send,
    });
  }

  /** `value` is the opening balance of a value file. */
  async createFile(file: number, settings: CreatableFile, value = 0): Promise<void> {
    const create = (ins: number, ...rest: ArrayLike<number>[]): Promise<Uint8Array> =>
      this.session.run(ins, { header: concat([file, settings.comms], toWire(settings.rights), ...rest) });
    if (settings.type === 'value') {
      const { lower, upper, limitedCreditEnabled } = settings;
      await create(Ins.CreateValueFile, i32(lower), i32(upper), i32(value), [Number(limitedCreditEnabled)]);
    } else if ('size' in settings) {
      await create(
        settings.type === 'backup' ? Ins.CreateBackupDataFile : Ins.CreateStdDataFile,
        u24(settings.size),
      );
    } else {
      const ins = settings.type === 'linear' ? Ins.CreateLinearRecordFile : Ins.CreateCyclicRecordFile;
      await create(ins, u24(settings.recordSize), u24(settings.maxRecords));
    }
  }

  async deleteFile(file: number): Promise<void> {
    await this.session.run(Ins.DeleteFile, { header: [file] });
  }

  /** A length of 0 reads to the end. */
  readData(file: number, offset: number, length: number, mode: CommsMode = 'plain'): Promise<Uint8Array> {
    const header = concat([file], u24(offset), u24(length));
    return this.session.run(Ins.ReadData, { header, receive: mode, replyLength: length || undefined });
  }

  writeData(file: number, offset: number, data: Uint8Array, mode: CommsMode = 'plain'): Promise<void> {
    return this.write(Ins.WriteData, file, offset, data, mode);
  }

  /** Offset 0 is the newest record, and a count of 0 reads back to the oldest. The reply is oldest first. */
  readRecords(file: number, offset: number, count: number, mode: CommsMode = 'plain'): Promise<Uint8Array> {
    return this.session.run(Ins.ReadRecords, {
      header: concat([file], u24(offset), u24(count)),
      receive: mode,
    });
  }

  /** `offset` is within the one record that the next commit will add. */
  writeRecord(file: number, offset: number, data: Uint8Array, mode: CommsMode = 'plain'): Promise<void> {
    return this.write(Ins.WriteRecord, file, offset, data, mode);
  }

  async clearRecordFile(file: number): Promise<void> {
    await this.session.run(Ins.ClearRecordFile, { header: [file] });
  }

  async getValue(file: number, mode: CommsMode = 'plain'): Promise<number> {
    const reply = await this.session.run(Ins.GetValue, { header: [file], receive: mode, replyLength: 4 });
    return fromLittleEndian(reply, 0, 4);
  }

  credit(file: number, amount: number, mode: CommsMode = 'plain'): Promise<void> {
    return this.changeValue(Ins.Credit, file, amount, mode);
  }

  debit(file: number, amount: number, mode: CommsMode = 'plain'): Promise<void> {
    return this.changeValue(Ins.Debit, file, amount, mode);
  }

  limitedCredit(file: number, amount: number, mode: CommsMode = 'plain'): Promise<void> {
    return this.changeValue(Ins.LimitedCredit, file, amount, mode);
  }

  commit(): Promise<void> {
    return this.endTransaction(Ins.CommitTransaction);
  }

  abort(): Promise<void> {
    return this.endTransaction(Ins.AbortTransaction);
  }

  private async write(
    ins: number,
    file: number,
    offset: number,
    data: Uint8Array,
    send: CommsMode,
  ): Promise<void> {
    await this.session.run(ins, { header: concat([file], u24(offset), u24(data.length)), data, send });
  }

  private async changeValue(ins: number, file: number, amount: number, send: CommsMode): Promise<void> {
    await this.session.run(ins, { header: [file], data: i32(amount), send });
  }

  /** With nothing pending some chips answer 0C, which is no failure. */
  private async endTransaction(ins: number): Promise<void> {
    try {
      await this.session.run(ins);
    } catch (error) {
      if (!hasStatus(error, Status.noChanges)) throw error;
    }
  }
}
