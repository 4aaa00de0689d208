import { CHIPS } from '../../shared/card/chips';
import { BEST_FIT, type MemoryRule } from '../../shared/card/memory';
import { commsMode, FREE, NEVER, parseRights, type CommsMode, type Rights } from '../../shared/card/rights';
import { Status } from '../../shared/card/status';
import { secureRandom, type RandomBytes } from '../crypto/random';
import type { CardChannel } from './card-channel';
import { refuseUnless, type Outcome } from './protocol';
import type { ApplicationState, CardState, FileState } from './state';

/** Where nobody has published what real chips do, tests can have it either way. */
export interface Quirks {
  legacyAuthSurvivesError: boolean;
  pendingSurvivesAuth: boolean;
  emptyCommitStatus: number;
  memory: MemoryRule;
  random: RandomBytes;
}

/** A file's uncommitted change. */
export interface Pending {
  /** A backup file's new contents, or the one record being written. */
  data?: Uint8Array;
  cleared?: boolean;
  credited?: number;
  debited?: number;
  limitedCreditUsed?: boolean;
}

/** A powered chip: its memory, and all that it forgets on leaving the field. */
export class Silicon {
  readonly quirks: Quirks;
  selected: ApplicationState;
  channel?: CardChannel;
  readonly pending = new Map<FileState, Pending>();
  /** Power is failing during this command, so a write without a backup gets only half way. */
  tearing = false;

  constructor(
    readonly state: CardState,
    quirks: Partial<Quirks>,
  ) {
    this.selected = state.cardLevel;
    this.quirks = {
      legacyAuthSurvivesError: true,
      pendingSurvivesAuth: true,
      emptyCommitStatus: this.isD40 ? Status.noChanges : Status.ok,
      memory: this.isEv2OrLater ? { ...BEST_FIT, perKey: { ...BEST_FIT.perKey, '3des': 20 } } : BEST_FIT,
      random: secureRandom,
      ...quirks,
    };
  }

  get isD40(): boolean {
    return this.state.chip === 'd40';
  }

  get isEv2OrLater(): boolean {
    return CHIPS[this.state.chip].generation >= 'EV2';
  }

  get atCardLevel(): boolean {
    return this.selected === this.state.cardLevel;
  }

  get freeMemory(): number {
    return CHIPS[this.state.chip].capacity - this.state.usedMemory;
  }

  select(application: ApplicationState): void {
    this.selected = application;
    this.channel = undefined;
    this.pending.clear();
  }

  beforeAuthentication(): void {
    this.channel = undefined;
    if (!this.quirks.pendingSurvivesAuth) this.pending.clear();
  }

  afterError(): void {
    this.pending.clear();
    if (!(this.channel?.legacy && this.quirks.legacyAuthSurvivesError)) this.channel = undefined;
  }

  allocate(bytes: number): void {
    refuseUnless(bytes <= this.freeMemory, Status.outOfMemory);
    this.state.usedMemory += bytes;
  }

  requireKey(keyNo: number): CardChannel {
    refuseUnless(this.channel?.keyNo === keyNo, Status.authenticationError);
    return this.channel;
  }

  /** `freeBit` is the key setting that waives the master key. */
  requireMasterUnless(freeBit: number): void {
    if (!(this.selected.keySettings & freeBit)) this.requireKey(0);
  }

  requireLevel(level: 'card' | 'application'): void {
    refuseUnless(this.atCardLevel === (level === 'card'), Status.permissionDenied);
  }

  file(id: number | undefined, ...types: FileState['settings']['type'][]): FileState {
    this.requireLevel('application');
    const file = this.selected.files.find((candidate) => candidate.id === id);
    refuseUnless(file, Status.noSuchFile);
    refuseUnless(!types.length || types.includes(file.settings.type), Status.parameterError);
    return file;
  }

  /** Grants access through any of the named rights, and says how the data must travel. */
  access(file: FileState, ...names: (keyof Rights)[]): CommsMode {
    const rights = parseRights(file.settings.rights);
    const holders = names.map((name) => rights[name]);
    if (this.channel && holders.includes(this.channel.keyNo)) return commsMode(file.settings.comms);
    const refusal = holders.every((holder) => holder === NEVER)
      ? Status.permissionDenied
      : Status.authenticationError;
    refuseUnless(holders.includes(FREE), refusal);
    return 'plain';
  }

  pendingFor(file: FileState): Pending {
    if (!this.pending.has(file)) this.pending.set(file, {});
    return this.pending.get(file)!;
  }
}

export type Handler = (chip: Silicon, parameters: Uint8Array, ins: number) => Outcome;
