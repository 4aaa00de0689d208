import { EventEmitter } from 'node:events';
import { PRACTICE_READER } from '../../../shared/ipc/readers/types';
import type { CardLink } from '../../reader/card-link';
import { tapPcsc } from '../../reader/pcsc/link';
import type { PcscService, PcscState } from '../../reader/pcsc/service';
import type { Tray, TrayContents } from './tray';

/** A desk's readers, the practice one among them. Emits 'change'. */
export interface Readers extends EventEmitter {
  /** They are at the other end of a line. */
  readonly isFar: boolean;
  readonly state: PcscState;
  readonly tray: TrayContents;
  /** `isBrief`: the card will be asked for its chip alone, not for what it holds. */
  tap(reader: string, isBrief?: boolean): Promise<CardLink>;
}

/** This computer's. The window and head office may both want a card, so each reader is lent to one at a time. */
export class OwnReaders extends EventEmitter implements Readers {
  readonly isFar = false;
  private readonly lastTurn = new Map<string, Promise<void>>();

  constructor(
    private readonly pcsc: PcscService,
    readonly tray: Tray,
  ) {
    super();
    for (const part of [pcsc, tray]) part.on('change', () => this.emit('change'));
  }

  get state(): PcscState {
    return this.pcsc.state;
  }

  async tap(reader: string): Promise<CardLink> {
    const before = this.lastTurn.get(reader);
    let handOn!: () => void;
    this.lastTurn.set(reader, new Promise((resolve) => (handOn = resolve)));
    await before;
    try {
      const link = await (reader === PRACTICE_READER ? this.tray.tap() : tapPcsc(this.pcsc, reader));
      return { ...link, close: () => link.close().finally(handOn) };
    } catch (error) {
      handOn();
      throw error;
    }
  }
}
