import type { Hex } from '../../bytes';

export const SCHEME_KEY_ROLES = ['card', 'application', 'write', 'pin'] as const;

/** `service:` is followed by the USID of a service under its own key. */
export type KeyRole = (typeof SCHEME_KEY_ROLES)[number] | 'transport' | `service:${string}`;

/** A key that is being made, and is not in the vault yet. */
export interface PendingKey {
  /** The check value of each component entered so far. */
  components: Hex[];
  of: number;
  /** Present once the key is whole. */
  check?: Hex;
}

/** Keys are only ever shown by their check values. */
export interface KeysView {
  /** Newest first. */
  versions: { version: number; createdAt: string; systemId: string; checks: Partial<Record<KeyRole, Hex>> }[];
  nextVersion: number;
  transportCheck?: Hex;
  /** The keys that the published schemes call for, besides the four that every scheme has. */
  extraRoles: { role: KeyRole; name: string }[];
  pending: Partial<Record<KeyRole, PendingKey>>;
}
