import { basename } from 'node:path';
import { fromHex, fromWire, type Hex } from '../../../shared/bytes';
import { IMAGE_FORMAT, type AnyImage } from '../../../shared/card/any-image';
import { classicChipOf } from '../../../shared/card/atr';
import type { CardImage, KeysImage } from '../../../shared/card/image';
import { originalityOf } from '../../../shared/card/originality';
import { isCitizenAid, isPinSlot, KeyNumber } from '../../../shared/citizen/profile';
import { parseClassicKeys, PRACTICE_CLASSIC_KEY, type ClassicKey } from '../../../shared/classic/keys';
import { parseRaw } from '../../../shared/dumps/classic';
import type { Dump } from '../../../shared/dumps/dump';
import { MAX_DUMP_BYTES } from '../../../shared/dumps/limits';
import { openDump } from '../../../shared/dumps/open';
import { describeBinary } from '../../../shared/dumps/other-files';
import { asFailure, Failure, messageOf } from '../../../shared/errors';
import { parsePin } from '../../../shared/holder/parsers';
import type { Verification } from '../../../shared/ipc/checking/types';
import type { InspectedCard } from '../../../shared/ipc/inspect/types';
import { parseJson } from '../../../shared/json';
import { fromStored, toStored } from '../../../shared/schemas';
import { readClassic } from '../../classic/read';
import type { CardKey } from '../../crypto/card-key';
import { Desfire } from '../../desfire/desfire';
import { capture } from '../../encoder/capture';
import { keySetOf, type Keyring } from '../../keys/keyring';
import { derivePinKeys } from '../../keys/pin-keys';
import { unlessTokenFails } from '../../keys/token/failures';
import type { CardLink } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { simulate } from '../../simulator/card-file';
import { CARD_FORMAT } from '../../simulator/state';
import {
  decodeText,
  looksBinary,
  MEGABYTE,
  readBytes,
  requireSize,
  writeWhole,
} from '../../storage/text-file';
import type { Issuer } from '../accounts/issuer';
import { verifyCard } from '../checking/verify';
import { SlotKeys } from '../issuing/slot-keys';
import { isZip, openZip } from './open-zip';

type KeysOfCard = Parameters<typeof capture>[1];

export function inspectCard(link: CardLink, keysOf?: KeysOfCard): Promise<CardImage> {
  return capture(new Desfire(link), keysOf);
}

export function inspectAnyCard(link: CardLink, classicKeys: ClassicKey[]): Promise<AnyImage> {
  return classicChipOf(link.atr) ? readClassic(link, classicKeys) : inspectCard(link);
}

export function readClassicKeys(path: string): ClassicKey[] {
  return parseClassicKeys(decodeText(readBytes(path, MEGABYTE)));
}

/** Opens the items behind the PIN too. It takes the keyring, since the PIN's key is made with a master key. */
export async function inspectWithPin(
  link: CardLink,
  keyring: Keyring,
  typedPin: string,
  otherKeysOf?: KeysOfCard,
): Promise<CardImage> {
  const pin = parsePin(typedPin.trim());
  if ('problem' in pin) throw new Failure('bad-input', `The PIN ${pin.problem}.`);
  const tried = new Set<string>();
  const pinKeys = (uid: Hex, aid: Hex, keyNo: number, { type, versions }: KeysImage): CardKey[] => {
    const set = keySetOf(keyring, versions[keyNo] ?? 0);
    if (!isCitizenAid(aid) || !isPinSlot(aid, keyNo) || type === '3k3des' || uid.length !== 14 || !set)
      return [];
    tried.add(aid);
    // The second is for a card that was issued on a reader that reverses the UID.
    return [uid, fromWire(fromHex(uid))].map((keyedBy) => derivePinKeys(set, keyedBy, pin.value)[type]);
  };
  const image = await inspectCard(link, async (uid) => {
    const otherKeys = await otherKeysOf?.(uid);
    return (...slot) => [...pinKeys(uid, ...slot), ...(otherKeys?.(...slot) ?? [])];
  });
  const behindPin = image.applications
    .flatMap(({ aid, files }) => (tried.has(aid) ? files : []))
    .filter(({ settings }) => settings?.rights[0] === String(KeyNumber.pin));
  if (!behindPin.length)
    throw new Failure('bad-input', 'This card has nothing behind a PIN that this desk’s keys can open.');
  if (behindPin.every(({ content }) => content.kind !== 'read')) {
    throw new Failure(
      'bad-input',
      'The card did not accept that PIN. It is wrong, or the card is another scheme’s.',
    );
  }
  return image;
}

/** Adds the verdict, and opens providers' files on a card of ours. What is behind the PIN still takes the PIN. */
export async function inspectAtDesk(
  issuer: Issuer | undefined,
  link: CardLink,
  pin?: string,
): Promise<InspectedCard> {
  if (!issuer) return inspectCard(link);
  // A register that cannot be reached must not stop a card being read.
  const unlessOffline = <T>(asking: Promise<T>, otherwise: (message: string) => T): Promise<T> =>
    asking.catch((error) =>
      asFailure(error).code === 'register-offline' ? otherwise(messageOf(error)) : Promise.reject(error),
    );
  const providerKeys: KeysOfCard = async (uid) => {
    const record = await unlessOffline(issuer.register.cards.byUid(uid), () => undefined);
    if (!record || !keySetOf(issuer.keyring, record.keyVersion)) return undefined;
    const { keysFor } = new SlotKeys(issuer, new Desfire(link), record);
    return (aid, keyNo, keys) =>
      keyNo === KeyNumber.write && keys.versions[keyNo]
        ? unlessTokenFails(
            () => keysFor(aid, keyNo, keys),
            () => [],
          )
        : [];
  };
  const image = await (pin === undefined
    ? inspectCard(link, providerKeys)
    : inspectWithPin(link, issuer.keyring, pin, providerKeys));
  const verification = await unlessOffline(verifyCard(issuer, link, image), (advice): Verification => ({
    verdict: 'unproved',
    advice,
    originality: originalityOf(image),
  }));
  return { ...image, verification };
}

async function openOneFile(bytes: Uint8Array, name: string): Promise<Dump> {
  const raw = parseRaw(bytes);
  if (raw) return raw;
  const other = describeBinary(bytes, looksBinary(bytes));
  if (other) throw new Failure('bad-input', `${name} ${other}.`);
  const text = decodeText(bytes);
  if (!new RegExp(`"format"\\s*:\\s*"${CARD_FORMAT.id}"`).test(text)) return openDump(text, name);
  const card = simulate(fromStored(CARD_FORMAT, parseJson(text, name), name));
  return {
    format: 'simulated card',
    cards: [await inspectAnyCard(tapSimulated(card), [PRACTICE_CLASSIC_KEY])],
    skipped: [],
  };
}

/** A dump, a zip of dumps, a saved image, or a simulated card, which is read as any card would be. */
export async function openCardBytes(bytes: Uint8Array, name: string): Promise<Dump> {
  requireSize(bytes.length, MAX_DUMP_BYTES, name);
  return isZip(bytes) ? openZip(bytes, name, openOneFile) : openOneFile(bytes, name);
}

export function openCardPath(path: string): Promise<Dump> {
  return openCardBytes(readBytes(path, MAX_DUMP_BYTES), basename(path));
}

export function saveImage(path: string, image: AnyImage): void {
  writeWhole(path, toStored(IMAGE_FORMAT, image));
}
