import type { Hex } from '../../bytes';

export const SCHEME_KEY_ROLES = ['card', 'application', 'write', 'pin'] as const;

/** `service:` is followed by the USID of a service under its own key. */
export type KeyRole = (typeof SCHEME_KEY_ROLES)[number] | 'transport' | 'check' | `service:${string}`;

/** A key that is being made, and is not in the vault yet. */
export interface PendingKey {
  /** The check value of each component entered so far. */
  components: Hex[];
  /** 0 for a generated key. If it is stored in a token, the token generates another in its place. */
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

/** Where masters are to be kept. */
export interface KeyPlace {
  /** A token's label, or empty for the vault. */
  token: string;
  /** The check key and services' keys go in the vault all the same, so that providers can be given them. */
  keepProviderKeys: boolean;
}

export interface TokenView {
  label: string;
  /** Undefined until an administrator connects it on this computer. */
  module?: string;
  state: 'ready' | 'not-connected' | 'pin-needed' | 'away';
  problem?: string;
}

export const TOKEN_STATES: Record<TokenView['state'], string> = {
  ready: 'Ready',
  'not-connected': 'Not connected',
  'pin-needed': 'Needs its PIN',
  away: 'Cannot be reached',
};

export const NO_TOKEN_DRIVER =
  'This copy of Cardwright cannot use a token. That takes pkcs11js, which no installer has: install Cardwright with npm, on a computer that has a C++ compiler.';

export interface KeyVersion {
  version: number;
  createdAt: string;
  systemId: string;
  checks: Partial<Record<KeyRole, Hex>>;
  /** The label of the token that holds each master. The rest are in the vault. */
  inToken?: Partial<Record<KeyRole, string>>;
  /** Why its keys in a token cannot be used just now. */
  problem?: string;
}

/** Keys are only ever shown by their check values. */
export interface KeysView {
  /** Newest first. */
  versions: KeyVersion[];
  tokens: TokenView[];
  /** Whether this copy has the driver for them. */
  canUseTokens: boolean;
  nextVersion: number;
  inUse: CardsOnKeys;
  transportCheck?: Hex;
  /** The keys that the published schemes call for, besides the four that every scheme has. */
  extraRoles: { role: KeyRole; name: string }[];
  pending: Partial<Record<KeyRole, PendingKey>>;
}

/** The only masters that may leave on their own: the rest can rewrite a card. */
export type ProviderRole = 'check' | `service:${string}`;

export function isProviderRole(role: string): role is ProviderRole {
  return role === 'check' || role.startsWith('service:');
}

export function cannotBeGiven(token: string): string {
  return `That key is in the token “${token}”, which never lets a key out. Its custodians can give their components, if it had any. Otherwise make a new key version with a new key for this provider, kept in the vault.`;
}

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
