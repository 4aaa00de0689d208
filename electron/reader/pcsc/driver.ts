import type { Hex } from '../../../shared/bytes';
import type { Slot } from './messages';

/** The system's PC/SC, however it is reached. An error's message ends in its code, as `(0x8010000b)`. */
export interface Driver {
  /** Reports all the slots at each change. Fails when the service does. */
  watch(onSlots: (slots: Slot[]) => void): Promise<never>;
  /** Exclusively. Gives the ATR. */
  connect(reader: string): Promise<Hex | undefined>;
  transmit(reader: string, apdu: Hex): Promise<Hex>;
  disconnect(reader: string, reset: boolean): Promise<void>;
}

/** The driver is past use, and only a new process will do. */
export class DriverSpent extends Error {}

export const REPLY_BUFFER = 258;

const STATE_PRESENT = 0x20;

/** `state` is SCARD_READERSTATE's, whose upper half counts arrivals and departures. */
export function slotOf(name: string, state: number, atr: Hex): Slot {
  return { name, events: state >>> 16, atr: state & STATE_PRESENT ? atr : undefined };
}

export function pcscError(code: string): Error {
  return new Error(`PC/SC error (0x${code})`);
}
