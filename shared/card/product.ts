import { asciiBytes, fromHex, toHex, type Hex } from '../bytes';
import { chipName, NXP } from './chips';
import { hasRandomUid, type CardImage } from './image';

interface Product {
  name: string;
  /** Why it cannot be a citizen card. */
  obstacle: string;
}

const NOT_DESFIRE = 'It is not a DESFire';
const HOSTED = 'Cardwright has not been tried on a DESFire that shares its chip, so it does not write to one';
const HOSTED_GENERATIONS: Record<number, string> = { 0x42: 'DESFire EV2', 0x43: 'DESFire EV3' };

/** From GetVersion's hardware frame, by type and major version together: either alone can name two products. */
function otherProduct(version: Uint8Array): Product {
  const [vendor, type, , major = 0] = version;
  const unknown = {
    name: `chip of an unknown kind (${toHex(version.subarray(0, 7), ' ')})`,
    obstacle: 'Cardwright does not know it',
  };
  if (vendor !== NXP) return unknown;
  if (major === 0x10) return { name: 'NTAG 413 DNA', obstacle: NOT_DESFIRE };
  if (type === 0x04 && major === 0x30) return { name: 'NTAG 424 DNA', obstacle: NOT_DESFIRE };
  if (type === 0x04) return { name: 'NTAG', obstacle: NOT_DESFIRE };
  if (type === 0x03) return { name: 'MIFARE Ultralight', obstacle: NOT_DESFIRE };
  if (type === 0x02) return { name: 'MIFARE Plus', obstacle: NOT_DESFIRE };
  if (type === 0x08) return { name: 'DESFire Light', obstacle: 'Its files are fixed at the factory' };
  if (type === 0x01 && major === 0xa0)
    return { name: 'MIFARE DUOX', obstacle: 'Cardwright has not been tried on it' };
  if (type === 0x81 || type === 0x83 || (type === 0x01 && major === 0x42))
    return { name: `${HOSTED_GENERATIONS[major] ?? 'DESFire'} on a secure element`, obstacle: HOSTED };
  if (type === 0x91) return { name: 'DESFire applet on a Java Card, phone or watch', obstacle: HOSTED };
  if (type === 0xa1) return { name: 'phone acting as a DESFire (MIFARE 2GO)', obstacle: HOSTED };
  return unknown;
}

type Identified = Pick<CardImage, 'chip' | 'version' | 'uid'>;

export function productName({ chip, version }: Omit<Identified, 'uid'>): string {
  return chip === 'unknown' && version ? otherProduct(fromHex(version)).name : chipName(chip);
}

export interface Unusable {
  code: 'random-uid' | 'not-desfire';
  message: string;
}

/** Why no citizen card can be made of this chip. Inspect and the desk both go by it. */
export function whyUnusable(image: Identified): Unusable | undefined {
  if (image.chip === 'unknown' && image.version) {
    const { name, obstacle } = otherProduct(fromHex(image.version));
    const message = `This is ${name.startsWith('NTAG') ? 'an' : 'a'} ${name}. ${obstacle}. Citizen cards need a DESFire D40, EV1, EV2 or EV3 card.`;
    return { code: 'not-desfire', message };
  }
  if (!hasRandomUid(image)) return undefined;
  const message = 'This card has a random UID, which the standard forbids and which cannot be turned off.';
  return { code: 'random-uid', message };
}

const JAVA_CARD_MARKS = ['JCOP', 'JavaCard', 'JAVA'].map((mark) => toHex(asciiBytes(mark)));

/** For a card that answers GetVersion as ISO 7816-4 would: only its ATR says more. */
export function describeIsoCard(atr: Hex): string {
  return JAVA_CARD_MARKS.some((mark) => atr.includes(mark))
    ? 'This is a Java Card, not a DESFire.'
    : 'This card is not a DESFire. It may be a bank card, a passport or a Java Card.';
}
