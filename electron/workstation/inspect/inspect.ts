import { basename } from 'node:path';
import { IMAGE_FORMAT, type AnyImage } from '../../../shared/card/any-image';
import { classicChipOf } from '../../../shared/card/atr';
import type { CardImage } from '../../../shared/card/image';
import { isCitizenAid, KeyNumber } from '../../../shared/citizen/profile';
import { parseClassicKeys, PRACTICE_CLASSIC_KEY, type ClassicKey } from '../../../shared/classic/keys';
import { parseRaw } from '../../../shared/dumps/classic';
import type { Dump } from '../../../shared/dumps/dump';
import { MAX_DUMP_BYTES } from '../../../shared/dumps/limits';
import { openDump } from '../../../shared/dumps/open';
import { Failure } from '../../../shared/errors';
import { parsePin } from '../../../shared/holder/parsers';
import { parseJson } from '../../../shared/json';
import { fromStored, toStored } from '../../../shared/schemas';
import { readClassic } from '../../classic/read';
import { Desfire } from '../../desfire/desfire';
import { capture } from '../../encoder/capture';
import { keySetOf, type Keyring } from '../../keys/keyring';
import { derivePinKeys } from '../../keys/pin-keys';
import type { CardLink } from '../../reader/card-link';
import { tapSimulated } from '../../reader/simulator-link';
import { simulate } from '../../simulator/card-file';
import { CARD_FORMAT } from '../../simulator/state';
import { decodeText, MEGABYTE, readBytes, requireSize, writeWhole } from '../../storage/text-file';

export function inspectCard(link: CardLink): Promise<CardImage> {
  return capture(new Desfire(link));
}

export function inspectAnyCard(link: CardLink, classicKeys: ClassicKey[]): Promise<AnyImage> {
  return classicChipOf(link.atr) ? readClassic(link, classicKeys) : inspectCard(link);
}

export function readClassicKeys(path: string): ClassicKey[] {
  return parseClassicKeys(decodeText(readBytes(path, MEGABYTE)));
}

/** Opens the items behind the PIN too. It takes the keyring, since the PIN's key is made with a master key. */
export async function inspectWithPin(link: CardLink, keyring: Keyring, typedPin: string): Promise<CardImage> {
  const pin = parsePin(typedPin.trim());
  if ('problem' in pin) throw new Failure('bad-input', `The PIN ${pin.problem}.`);
  const tried = new Set<string>();
  const image = await capture(new Desfire(link), (uid) => (aid, keyNo, { type, versions }) => {
    const set = keySetOf(keyring, versions[keyNo] ?? 0);
    if (!isCitizenAid(aid) || keyNo !== KeyNumber.pin || type === '3k3des' || uid.length !== 14 || !set)
      return undefined;
    tried.add(aid);
    return derivePinKeys(set, uid, pin.value)[type];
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

/** A dump, a saved image, or a simulated card, which is read as any card would be. */
export async function openCardBytes(bytes: Uint8Array, name: string): Promise<Dump> {
  requireSize(bytes.length, MAX_DUMP_BYTES, name);
  const raw = parseRaw(bytes);
  if (raw) return raw;
  const text = decodeText(bytes);
  if (!new RegExp(`"format"\\s*:\\s*"${CARD_FORMAT.id}"`).test(text)) return openDump(text, name);
  const card = simulate(fromStored(CARD_FORMAT, parseJson(text, name), name));
  return {
    format: 'simulated card',
    cards: [await inspectAnyCard(tapSimulated(card), [PRACTICE_CLASSIC_KEY])],
    skipped: [],
  };
}

export function openCardPath(path: string): Promise<Dump> {
  return openCardBytes(readBytes(path, MAX_DUMP_BYTES), basename(path));
}

export function saveImage(path: string, image: AnyImage): void {
  writeWhole(path, toStored(IMAGE_FORMAT, image));
}
