import { equalBytes, fromHex, toHex, xor } from '../../shared/bytes';
import { Failure, fieldFailure } from '../../shared/errors';
import {
  isProviderRole,
  SCHEME_KEY_ROLES,
  type KeyPlace,
  type KeyRole,
  type KeysView,
} from '../../shared/ipc/keys/types';
import { listed } from '../../shared/words';
import { checkValue, randomMaster, weaknessOf } from './master-keys';
import { isInToken, isInVault, storedCheck } from './stored-master';
import { savePlaced } from './token/placing';
import type { Vault } from './vault';
import { mastersOf, tokenKeysOf, type StoredKeySet } from './vault-contents';

interface Making {
  components: Uint8Array[];
  of: number;
  type: '3des' | 'aes';
  key?: Uint8Array;
}

export interface Component {
  role: KeyRole;
  of: number;
  hex: string;
  /** As written on the custodian's form, if it has one. */
  check: string;
  /** Whether its check values are AES's. A supplier's transport key is then an AES key too. */
  aes: boolean;
}

/** Keys on their way into the vault. They are put together here, so that no person and no window sees one whole. */
export class Ceremony {
  private readonly making = new Map<KeyRole, Making>();

  constructor(private readonly vault: Vault) {}

  /** `aesRoles` are the masters of services that use AES. */
  view(aesRoles: string[] = []): Pick<KeysView, 'versions' | 'transportCheck' | 'pending'> {
    const cipherOf = (role: string, otherwise: Making['type'] = '3des'): Making['type'] =>
      aesRoles.includes(role) ? 'aes' : otherwise;
    const { keySets, transportKey } = this.vault.contents;
    const checksOf = ({ masters }: StoredKeySet): KeysView['versions'][number]['checks'] =>
      Object.fromEntries(
        Object.entries(masters).map(([role, key]) => [role, storedCheck(key, cipherOf(role))]),
      );
    const tokensOf = ({ masters }: StoredKeySet): KeysView['versions'][number]['inToken'] => {
      const held = Object.entries(masters).flatMap(([role, key]) =>
        isInToken(key) ? [[role, key.token]] : [],
      );
      return held.length ? Object.fromEntries(held) : undefined;
    };
    const pending = [...this.making].map(([role, { components, of, type, key }]) => [
      role,
      {
        components: components.map((component) => checkValue(component, type)),
        of,
        check: key && checkValue(key, cipherOf(role, type)),
      },
    ]);
    return {
      versions: keySets.map((set) => ({
        version: set.version,
        createdAt: set.createdAt,
        systemId: set.systemId,
        checks: checksOf(set),
        inToken: tokensOf(set),
      })),
      transportCheck: transportKey && checkValue(fromHex(transportKey.key), transportKey.type),
      pending: Object.fromEntries(pending),
    };
  }

  generate(role: KeyRole): void {
    if (role === 'transport')
      throw new Failure('bad-input', 'A transport key is the supplier’s, and has to be entered.');
    this.making.set(role, { components: [], of: 0, type: '3des', key: randomMaster() });
  }

  addComponent({ role, of, hex, check, aes }: Component): void {
    if (of < 2 && role !== 'transport')
      throw fieldFailure('of', 'A master key needs two or three components, so that no one person knows it');
    const digits = hex.replace(/[\s:-]/g, '');
    if (!/^[0-9a-f]{32}$/i.test(digits))
      throw fieldFailure(
        'hex',
        `A component is 32 hex digits, and this is ${/^[0-9a-f]*$/i.test(digits) ? digits.length : 'not hex'}`,
      );
    const [component, type] = [fromHex(digits), aes ? 'aes' : '3des'] as const;
    const expected = check.replace(/\s/g, '').toUpperCase();
    if (expected && expected !== checkValue(component, type))
      throw fieldFailure('check', 'The component does not give this check value: look for a slip in either');

    const before = this.making.get(role);
    const earlier =
      before && !before.key && before.of === of && before.type === type ? before.components : [];
    if (earlier.some((other) => equalBytes(other, component)))
      throw fieldFailure('hex', 'This component has been entered already');
    const components = [...earlier, component];
    const key = components.length === of ? components.reduce(xor) : undefined;
    const [keyWeakness, ownWeakness] = [
      key && (weaknessOf(key, this.keysBesides(role)) ?? this.useInToken(key)),
      weaknessOf(component),
    ];
    if (keyWeakness) {
      this.making.delete(role);
      throw fieldFailure(
        'hex',
        `The whole key ${keyWeakness}, so it cannot be used. Start again from the first component`,
      );
    }
    // A guessable component would leave the whole key with the other custodian.
    if (ownWeakness) throw fieldFailure('hex', `This component ${ownWeakness}`);
    this.making.set(role, { components, of, type, key });
  }

  discard(role: KeyRole): void {
    this.making.delete(role);
  }

  /** Unless told otherwise, new keys go where the newest version is, so that none leaves a token by oversight. */
  usualPlace(): KeyPlace {
    const card = this.vault.contents.keySets[0]?.masters.card;
    return { token: card && isInToken(card) ? card.token : '', keepProviderKeys: false };
  }

  /**
   * The four scheme keys together make a new version. A first check key or service key, or a transport key, can go in
   * alone. `newestOnCards` may be a version that this vault lacks, whose number must not be given to other keys.
   * `place` is for the masters that have just been made: one that stays from the last version stays where it is.
   */
  store(systemId: string, now: Date, newestOnCards = 0, place = this.usualPlace()): void {
    const made = Object.fromEntries([...this.making].map(([role, { key }]) => [role, key ? toHex(key) : '']));
    if (!this.making.size || Object.values(made).includes(''))
      throw new Failure('bad-input', 'Finish making each key, or discard it, first.');
    const { transport, ...masters } = made;
    const services = Object.fromEntries(Object.entries(masters).filter(([role]) => isProviderRole(role)));
    // Older cards can be given a service that is newer than their keys.
    const keySets = this.vault.contents.keySets.map((set): StoredKeySet => ({
      ...set,
      masters: { ...services, ...set.masters },
    }));
    const [current] = this.vault.contents.keySets;

    if (!current || Object.keys(masters).some((role) => role in current.masters)) {
      const missing = SCHEME_KEY_ROLES.filter((role) => !masters[role]);
      if (missing.length)
        throw new Failure(
          'bad-input',
          `A new key version needs all four scheme keys. Still to make: ${listed(missing)}.`,
        );
      if (!/^[ -~]{0,4}$/.test(systemId))
        throw fieldFailure('systemId', 'The system id must be up to 4 plain English (ASCII) characters');
      const version = Math.max(current?.version ?? 0, newestOnCards) + 1;
      if (version > 255) throw new Failure('bad-input', 'A card has room for key versions up to 255.');
      // A new desk's schemes have a check key unless someone says otherwise.
      if (!current) masters.check ??= toHex(randomMaster());
      keySets.unshift({
        version,
        systemId,
        createdAt: now.toISOString(),
        masters: { ...current?.masters, ...masters } as StoredKeySet['masters'],
      });
    }
    savePlaced(this.vault, place, {
      version: keySets[0]!.version,
      candidates: Object.entries(masters).map(([role, hex]) => ({
        role,
        hex,
        isGenerated: !this.making.get(role as KeyRole)?.of,
      })),
      changes: {
        keySets,
        ...(transport && { transportKey: { type: this.making.get('transport')!.type, key: transport } }),
      },
    });
    this.making.clear();
  }

  private useInToken(key: Uint8Array): string | undefined {
    const isHeld = tokenKeysOf(this.vault.contents).some(({ checks }) => checks['3des'] === checkValue(key));
    return isHeld ? 'is already in use' : undefined;
  }

  private keysBesides(role: KeyRole): Uint8Array[] {
    const stored = mastersOf(this.vault.contents).filter(isInVault).map(fromHex);
    return [
      ...stored,
      ...[...this.making].flatMap(([other, { key }]) => (key && other !== role ? [key] : [])),
    ];
  }
}
