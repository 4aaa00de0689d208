import type { Hex } from '../../bytes';

export const SCHEME_KEY_ROLES = ['card', 'application', 'write', 'pin'] as const;

/** `service:` is followed by the USID of a service under its own key. */
export type KeyRole = (typeof SCHEME_KEY_ROLES)[number] | 'transport' | 'check' | `service:${string}`;

/** A key that is being made, and is not in the vault yet. */
export interface PendingKey {
  /** The check value of each component entered so far. */
  components: Hex[];
  of: number;
  /** Present once the key is whole. */
  check?: Hex;
}

/** How many cards are in use under each key version. */
export interface CardsOnKeys {
  cards: Record<number, number>;
  /** Cards that have moved on, all but their PIN's key. */
  pinsOnly: Record<number, number>;
  /** Cards that have moved on, all but a service whose provider has changed a key. Left out if there are none. */
  servicesOnly?: Record<number, number>;
  unfinished: number;
}

/** Keys are only ever shown by their check values. */
export interface KeysView {
  /** Newest first. */
  versions: { version: number; createdAt: string; systemId: string; checks: Partial<Record<KeyRole, Hex>> }[];
  nextVersion: number;
  inUse: CardsOnKeys;
  transportCheck?: Hex;
  /** The keys that the published schemes call for, besides the four that every scheme has. */
  extraRoles: { role: KeyRole; name: string }[];
  pending: Partial<Record<KeyRole, PendingKey>>;
}

/** The only masters that may leave on their own: the rest can rewrite a card. */
export type ProviderRole = 'check' | `service:${string}`;

/** What a provider needs to know of a master that it is given. It holds no secret. */
export interface GivenKey {
  role: ProviderRole;
  version: number;
  systemId: string;
  cipher: '3des' | 'aes';
  check: Hex;
}

/** One custodian's part. The parts are joined by XOR. */
export interface GivenComponent {
  key: GivenKey;
  number: number;
  of: number;
  hex: Hex;
  check: Hex;
}
