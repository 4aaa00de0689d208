import { ecdsa, weierstrass, type ECDSA } from '@noble/curves/abstract/weierstrass.js';
import { sha224 } from '@noble/hashes/sha2.js';
import { fromHex } from '../bytes';
import type { CardImage } from './image';

/** `good` shows that NXP once signed this UID. Anyone can replay the pair, so it does not show that this is that chip. */
export type Originality = 'good' | 'bad' | 'none';

export const BAD_SIGNATURE = 'This chip’s signature is not NXP’s, so it may be a counterfeit.';

/** NXP's, for EV2, EV2 XL, EV3, Light, NTAG 424 and NTAG 413. Which signs which is unsettled, so each is tried. */
const PUBLIC_KEYS = [
  '04B304DC4C615F5326FE9383DDEC9AA892DF3A57FA7FFB3276192BC0EAA252ED45A865E3B093A3D0DCE5BE29E92F1392CE7DE321E3E5C52B3A',
  '04CD5D45E50B1502F0BA4656FF37669597E7E183251150F9574CC8DA56BF01C7ABE019E29FEA48F9CE22C3EA4029A765E1BC95A89543BAD1BC',
  '041DB46C145D0A36539C6544BD6D9B0AA62FF91EC48CBC6ABAE36E0089A46F0D08C8A715EA40A63313B92E90DDC1730230E0458A33276FB743',
  '040E98E117AAA36457F43173DC920A8757267F44CE4EC5ADD3C54075571AEBBF7B942A9774A1D94AD02572427E5AE0A2DD36591B1FB34FCF3D',
  '04BB5D514F7050025C7D0F397310360EEC91EAF792E96FC7E0F496CB4E669D414F877B7B27901FE67C2E3B33CD39D1C797715189AC951C2ADD',
  '048A9B380AF2EE1B98DC417FECC263F8449C7625CECE82D9B916C992DA209D68422B81EC20B65A66B5102A61596AF3379200599316A00A1410',
];

let p224: ECDSA | undefined;

/** NIST P-224, which the library does not ship. The hash is never applied: the UID itself is the digest. */
function curve(): ECDSA {
  return (p224 ??= ecdsa(
    weierstrass({
      p: 0xffffffffffffffffffffffffffffffff000000000000000000000001n,
      n: 0xffffffffffffffffffffffffffff16a2e0b8f03e13dd29455c5c2a3dn,
      h: 0x01n,
      a: 0xfffffffffffffffffffffffffffffffefffffffffffffffffffffffen,
      b: 0xb4050a850c04b3abf54132565044b0b7d7bfd8ba270b39432355ffb4n,
      Gx: 0xb70e0cbd6bb4bf7f321390b94a03c1d356c21122343280d6115c1d21n,
      Gy: 0xbd376388b5f723fb4c22dfe6cd4375a05a07476444d5819985007e34n,
    }),
    sha224,
  ));
}

export function originalityOf({ uid, signature }: Pick<CardImage, 'uid' | 'signature'>): Originality {
  if (!signature || uid.length !== 14) return 'none';
  // Anyone can sign a digest of zero.
  if (!uid.startsWith('04')) return 'bad';
  const signedBy = (key: string): boolean =>
    curve().verify(fromHex(signature), fromHex(uid), fromHex(key), { prehash: false, lowS: false });
  return PUBLIC_KEYS.some(signedBy) ? 'good' : 'bad';
}
