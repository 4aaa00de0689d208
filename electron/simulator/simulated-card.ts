import { concat, fromHex, toHex, type Hex } from '../../shared/bytes';
import { Ins } from '../../shared/card/commands';
import { DESFIRE_SW1, Status } from '../../shared/card/status';
import { secureRandom } from '../crypto/random';
import { CARD_COMMANDS } from './commands/card';
import { DATA_COMMANDS } from './commands/data';
import { FILE_COMMANDS } from './commands/files';
import { ISO_COMMANDS } from './commands/iso';
import { SECURITY_COMMANDS } from './commands/security';
import { TRANSACTION_COMMANDS } from './commands/transactions';
import { Refused, refuseUnless, type Continuation, type Outcome, type Reply } from './protocol';
import { Silicon, type Quirks } from './silicon';
import type { CardState } from './state';
import type { VirtualCard } from './virtual-card';

const COMMANDS = {
  ...SECURITY_COMMANDS,
  ...CARD_COMMANDS,
  ...FILE_COMMANDS,
  ...ISO_COMMANDS,
  ...DATA_COMMANDS,
  ...TRANSACTION_COMMANDS,
};

const MAX_WRAPPED_PARAMETERS = 54;
const MAX_NATIVE_PARAMETERS = 59;
const MAX_REPLY_DATA = 59;
const ISO_SELECT_DESFIRE = '00A4040007D2760000850100';

/** A DESFire on a PC/SC reader, at the level of APDUs. */
export class SimulatedCard implements VirtualCard {
  readonly atr = '3B8180018080';
  private chip!: Silicon;
  private visibleUid!: Uint8Array;
  private framing?: 'native' | 'wrapped';
  private continuation?: Continuation['next'];

  constructor(
    readonly state: CardState,
    private readonly quirks: Partial<Quirks> = {},
  ) {
    this.reset();
  }

  reset(): void {
    this.chip = new Silicon(this.state, this.quirks);
    this.visibleUid = this.state.randomUid ? concat([0x08], secureRandom(3)) : fromHex(this.state.uid);
    this.framing = undefined;
    this.continuation = undefined;
  }

  exchange(apdu: Uint8Array, tearing = false): Uint8Array {
    const [cla, ins = 0, p1, p2, lc = 0] = apdu;
    if (cla === 0xff)
      return ins === 0xca && p1 === 0 ? concat(this.visibleUid, [0x90, 0x00]) : fromHex('6A81');
    this.chip.tearing = tearing;
    this.framing ??= cla === 0x90 || cla === 0x00 ? 'wrapped' : 'native';
    if (this.framing === 'native') {
      const { status, data } = this.command(cla ?? 0, apdu.slice(1), MAX_NATIVE_PARAMETERS);
      return concat([status], data);
    }
    if (cla === 0x00) return fromHex(ins === 0xa4 ? this.isoSelect(apdu) : '6D00');
    if (cla !== 0x90) return fromHex('6E00');
    if (apdu.length !== (lc ? lc + 6 : 5) || apdu.at(-1) !== 0) return fromHex('6700');
    if (p1 || p2) return fromHex('6A86');
    const { status, data } = this.command(ins, apdu.slice(5, 5 + lc), MAX_WRAPPED_PARAMETERS);
    return concat(data, [DESFIRE_SW1, status]);
  }

  private isoSelect(apdu: Uint8Array): Hex {
    if (!toHex(apdu).startsWith(ISO_SELECT_DESFIRE)) return '6A82';
    this.continuation = undefined;
    this.chip.select(this.state.cardLevel);
    return '9000';
  }

  private command(ins: number, parameters: Uint8Array, limit: number): { status: number; data: Uint8Array } {
    const continuation = this.continuation;
    this.continuation = undefined;
    try {
      refuseUnless(parameters.length <= limit, Status.lengthError);
      refuseUnless(!continuation || ins === Ins.AdditionalFrame, Status.commandAborted);
      let outcome = continuation?.(parameters) ?? COMMANDS[ins]?.(this.chip, parameters, ins);
      refuseUnless(outcome, Status.unknownCommand);
      if (!('next' in outcome)) outcome = inFrames(this.secure(outcome), outcome.frames, outcome.status);
      if (!('next' in outcome))
        return { status: outcome.status ?? Status.ok, data: outcome.data ?? new Uint8Array() };
      this.continuation = outcome.next;
      return { status: Status.moreFrames, data: outcome.data };
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      this.chip.afterError();
      return { status: error.status, data: new Uint8Array() };
    }
  }

  private secure({ data = new Uint8Array(), mode = 'plain', toEnd }: Reply): Uint8Array {
    return mode === 'bare' ? data : (this.chip.channel?.send(data, mode, toEnd) ?? data);
  }
}

function inFrames(
  wire: Uint8Array,
  [size = MAX_REPLY_DATA, ...sizes]: number[] = [],
  status?: number,
): Outcome {
  if (wire.length <= size) return { data: wire, mode: 'bare', status };
  const next = (parameters: Uint8Array): Outcome => {
    refuseUnless(!parameters.length, Status.lengthError);
    return inFrames(wire.slice(size), sizes, status);
  };
  return { data: wire.slice(0, size), next };
}
