import { concat, xor } from '../../shared/bytes';
import { Ins } from '../../shared/card/commands';
import type { CommsMode } from '../../shared/card/rights';
import { sameKey, type CardKey } from '../crypto/card-key';
import type { RandomBytes } from '../crypto/random';
import type { CardLink } from '../reader/card-link';
import { ProtocolError } from './errors';
import { transceive } from './frames';
import { handshake, type AuthenticateCommand } from './handshake';
import type { SecureChannel } from './secure-channel';

export interface Command {
  /** Parameters that are never secured. */
  header?: ArrayLike<number>;
  data?: Uint8Array;
  send?: CommsMode;
  receive?: CommsMode;
  /** The length that the plain reply must have. */
  replyLength?: number;
}

/** Sends commands under whatever authentication is in force, and keeps host and card agreed on what that is. */
export class Session {
  private current?: { keyNo: number; key: CardKey; channel: SecureChannel };
  /** The data that the next command should give. */
  hoped?: Uint8Array;
  private drawn?: Uint8Array[];

  constructor(
    private readonly link: CardLink,
    private readonly random: RandomBytes,
  ) {}

  get keyNo(): number | undefined {
    return this.current?.keyNo;
  }

  isUnder(keyNo: number, key: CardKey): boolean {
    return this.current?.keyNo === keyNo && sameKey(this.current.key, key);
  }

  end(): void {
    this.current = undefined;
  }

  /** Gives a way to go through again, on another link, all that it does from now on: with the same random numbers. */
  remember(): (link: CardLink) => Session {
    const copyOf = (state: Session['current']): Session['current'] =>
      state && { ...state, channel: state.channel.copy() };
    const [then, drawn] = [copyOf(this.current), (this.drawn = [] as Uint8Array[])];
    return (link) => {
      let at = 0;
      return Object.assign(new Session(link, () => drawn[at++]!), { current: copyOf(then) });
    };
  }

  async authenticate(ins: AuthenticateCommand, keyNo: number, key: CardKey): Promise<void> {
    this.end();
    const random: RandomBytes = (length) => {
      const bytes = this.random(length);
      this.drawn?.push(bytes);
      return bytes;
    };
    this.current = { keyNo, key, channel: await handshake(this.link, ins, keyNo, key, random) };
  }

  async run(ins: number, command: Command = {}): Promise<Uint8Array> {
    const { header = [], data = new Uint8Array(), send = 'plain', receive = 'plain', replyLength } = command;
    const channel = send === 'plain' && receive === 'plain' ? this.current?.channel : this.requireChannel();
    const payload = concat(header, channel?.protect(concat([ins], header), data, send) ?? data);
    const { hoped = new Uint8Array() } = this;
    this.hoped = undefined;
    return this.endingOnError(async () => {
      const raw = await transceive(this.link, ins, payload, () => channel?.foretell(hoped, receive) ?? hoped);
      const reply = channel?.unprotect(raw, receive, replyLength) ?? raw;
      if (replyLength === undefined || reply.length === replyLength) return reply;
      throw new ProtocolError(`it has ${reply.length} bytes where ${replyLength} were due`);
    });
  }

  /** For a command after which the card drops its authentication, and so may send no MAC. */
  async runAndEnd(ins: number, payload: Uint8Array): Promise<void> {
    this.end();
    await transceive(this.link, ins, payload);
  }

  /** `keyByte` is the key number, with the key type's flag at card level. */
  async changeKey(keyByte: number, newKey: CardKey, oldKey?: CardKey): Promise<void> {
    const channel = this.requireChannel();
    const header = Uint8Array.of(Ins.ChangeKey, keyByte);
    const version = newKey.type === 'aes' ? [newKey.version] : [];
    if ((keyByte & 0x0f) === this.keyNo) {
      const cryptogram = channel.keyCryptogram(header, concat(newKey.bytes, version));
      return this.runAndEnd(Ins.ChangeKey, concat([keyByte], cryptogram));
    }
    if (!oldKey) throw new TypeError('Changing another key than the authenticated one needs its old value');
    const cryptogram = channel.keyCryptogram(
      header,
      concat(xor(newKey.bytes, oldKey.bytes), version),
      newKey.bytes,
    );
    const hoped = (): Uint8Array => channel.foretell(new Uint8Array(), 'plain');
    await this.endingOnError(async () =>
      channel.unprotect(
        await transceive(this.link, Ins.ChangeKey, concat([keyByte], cryptogram), hoped),
        'plain',
      ),
    );
  }

  private requireChannel(): SecureChannel {
    if (!this.current) throw new TypeError('This command needs an authentication first');
    return this.current.channel;
  }

  /** Chips differ on whether an error ends authentication, so the host takes it that it does. */
  private async endingOnError<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      this.end();
      throw error;
    }
  }
}
