import type { Hex } from '../../../shared/bytes';
import { CARD_LEVEL, findApplication } from '../../../shared/card/image';
import { CCDA_AID, DIRECTORY_AID, isPinSlot, KeyNumber } from '../../../shared/citizen/profile';
import { Failure } from '../../../shared/errors';
import { factoryKey, sameKey, type CardKey } from '../../crypto/card-key';
import type { Desfire } from '../../desfire/desfire';
import type { CaptureOptions } from '../../encoder/capture-application';
import { firstAccepted, ifAllowed } from '../../encoder/identify';
import type { KeyLookup } from '../../encoder/run';
import type { SuitableCard } from '../../encoder/survey';
import { keysOfCard } from '../../keys/card-keys';
import { keySetOf, missingKeys, type KeySet } from '../../keys/keyring';
import { derivePinKeys, samePin, unsealPinKeys, type PinKeys } from '../../keys/pin-keys';
import type { Wanted } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';

export function keySetFor(issuer: Issuer, keyVersion: number): KeySet {
  const set = keySetOf(issuer.keyring, keyVersion);
  if (set) return set;
  throw missingKeys(keyVersion);
}

function unsealed(issuer: Issuer, { uid }: Wanted, sealed: Hex | undefined): PinKeys | undefined {
  return sealed ? unsealPinKeys(issuer.keyring, uid, sealed) : undefined;
}

/** With no `pin`, whether the card has none. */
export function hasPin(issuer: Issuer, card: Wanted, pin: string | undefined): boolean {
  const set = keySetFor(issuer, card.pinVersion ?? card.keyVersion);
  return samePin(
    unsealed(issuer, card, card.sealedPinKeys),
    pin ? derivePinKeys(set, card.uid, pin) : undefined,
  );
}

/** A card that has been given new keys never goes back to its old ones, so a chip that has them is a copy from before. */
export function isSuperseded({ image, pending }: Wanted, aid: Hex, keyNo: number, version: number): boolean {
  const written = findApplication(image, aid)?.keys?.versions[keyNo];
  return !pending?.keys && !isPinSlot(aid, keyNo) && version > 0 && version < (written ?? 0);
}

/** One card's keys, for one tap: those that it is to have, and those that it has shown that it holds. */
export class SlotKeys {
  readonly wanted: (aid: Hex, keyNo: number) => CardKey;
  private readonly held = new Map<string, CardKey | undefined>();

  constructor(
    private readonly issuer: Issuer,
    private readonly card: Desfire,
    private readonly record: Wanted,
  ) {
    this.wanted = this.under(keySetFor(issuer, record.keyVersion), record.sealedPinKeys);
  }

  readonly lookup: KeyLookup = (aid, keyNo, which) => {
    if (which === 'held') return this.held.get(`${aid} ${keyNo}`)!;
    const key = this.wanted(aid, keyNo);
    return which === 'factory' ? factoryKey(key.type) : key;
  };

  /** For reading what is behind a key. */
  readonly keysFor: NonNullable<CaptureOptions['keysFor']> = (aid, keyNo, { versions }) =>
    findApplication(this.record.image, aid)
      ? this.candidates(aid, keyNo, versions[keyNo] ?? this.record.keyVersion)
      : [];

  /** Gives the card as `plan` needs it: with whether its card key is the wanted one. */
  withCardKey(image: SuitableCard, cardKey: CardKey): SuitableCard {
    this.held.set(`${CARD_LEVEL} ${KeyNumber.master}`, cardKey);
    const isWanted = sameKey(cardKey, this.wanted(CARD_LEVEL, KeyNumber.master));
    return { ...image, keys: { ...image.keys!, versions: [isWanted ? cardKey.version : null] } };
  }

  /** Authenticates with whichever key of ours the slot has. Undefined if it has someone else's. */
  async find(aid: Hex, keyNo: number): Promise<CardKey | undefined> {
    const slot = `${aid} ${keyNo}`;
    if (this.held.has(slot)) return this.held.get(slot);
    const { card, record } = this;
    const expected = record.pending?.keys ? [] : this.candidates(aid, keyNo, record.keyVersion);
    let key = await firstAccepted(card, aid, keyNo, expected);
    if (!key) {
      const version = await ifAllowed(card.enter(aid).then(() => card.getKeyVersion(keyNo)));
      const others =
        version === undefined || isSuperseded(record, aid, keyNo, version)
          ? []
          : this.candidates(aid, keyNo, version);
      key = await firstAccepted(
        card,
        aid,
        keyNo,
        others.filter((other) => !expected.some((tried) => sameKey(tried, other))),
      );
    }
    this.held.set(slot, key);
    return key;
  }

  /** Whether the slot has a key that we gave it. The factory's proves nothing: a copy has it too. */
  async isOurs(aid: Hex, keyNo: number): Promise<boolean> {
    return Boolean((await this.find(aid, keyNo))?.version);
  }

  /** For work that might not otherwise know a copy from the card. `inDoubt`: some key was not ours. */
  async requireOurCard(inDoubt = false): Promise<void> {
    const { card, issuer, record } = this;
    // The check key and a service's own may be the same in two versions, so they do not show which the card is on.
    const telling = [
      `${DIRECTORY_AID} ${KeyNumber.master}`,
      `${CCDA_AID} ${KeyNumber.master}`,
      `${CCDA_AID} ${KeyNumber.write}`,
    ];
    const isShown = [...this.held].some(
      ([slot, key]) => key?.version && (record.keyVersion === 1 || telling.includes(slot)),
    );
    if ((isShown && !inDoubt) || (await this.isOurs(DIRECTORY_AID, KeyNumber.master))) return;
    const version =
      (await ifAllowed(card.enter(DIRECTORY_AID).then(() => card.getKeyVersion(KeyNumber.master)))) ?? 0;
    if (version > record.keyVersion && !keySetOf(issuer.keyring, version)) throw missingKeys(version);
    throw new Failure(
      'other-scheme',
      isSuperseded(record, DIRECTORY_AID, KeyNumber.master, version)
        ? 'This card has keys that have since been replaced. It may be a copy: tell a supervisor.'
        : 'This card does not have the keys that this desk gave it. It may be a copy.',
    );
  }

  /** The slots, as `AID number`, whose keys the card has shown. */
  proved(): string[] {
    return [...this.held].flatMap(([slot, key]) => (key ? slot : []));
  }

  private under(set: KeySet, sealedPinKeys: Hex | undefined): (aid: Hex, keyNo: number) => CardKey {
    return keysOfCard(
      set,
      this.record.scheme,
      this.record.uid,
      unsealed(this.issuer, this.record, sealedPinKeys),
    );
  }

  /** The keys of ours that a slot of this version may have. While a PIN is being reset, two have one version. */
  private candidates(aid: Hex, keyNo: number, version: number): CardKey[] {
    const { scheme, keyVersion, sealedPinKeys, formerPinKeys } = this.record;
    const service = scheme.services.find((candidate) => candidate.aid === aid);
    if (!version) return [factoryKey(service?.cipher ?? '3des')];
    if (isPinSlot(aid, keyNo)) {
      const set = keySetFor(this.issuer, keyVersion);
      return [formerPinKeys, sealedPinKeys].flatMap((sealed) =>
        sealed ? this.under(set, sealed)(aid, keyNo) : [],
      );
    }
    const set = keySetOf(this.issuer.keyring, version);
    const master =
      service?.key === 'proprietary'
        ? set?.proprietary(service.usid)
        : keyNo === KeyNumber.check
          ? set?.check
          : set;
    return set && master ? [this.under(set, undefined)(aid, keyNo)] : [];
  }
}
