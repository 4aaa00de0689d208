import type { Hex } from '../../../shared/bytes';

export interface Slot {
  name: string;
  /** Empty for a card that is present but mute. */
  atr?: Hex;
  /** Counts arrivals and departures, so that a swap too quick to show a removal still shows. */
  events: number;
}

export type DriverName = 'pcsclite' | 'koffi';

export type Request = { reader: string } & (
  { op: 'connect' } | { op: 'disconnect'; reset: boolean } | { op: 'transmit'; apdu: Hex }
);
export type ToChild = Request & { id: number };

export type FromChild =
  | { type: 'alive' }
  | { type: 'driver'; name: DriverName }
  | { type: 'slots'; slots: Slot[] }
  | { type: 'reply'; id: number; data?: Hex; error?: string }
  /** The service is not there. The child keeps asking for it. */
  | { type: 'waiting'; error: string }
  /** The child can do no more, and waits to be replaced. */
  | { type: 'fault'; error: string; noDriver?: boolean };

export const HEARTBEAT_MS = 500;
