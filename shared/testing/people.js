import { layOut } from '../citizen/layout';
import { checkHolder } from '../holder/check';
import { builtInScheme } from '../scheme/built-in';
import { schemeSchema } from '../scheme/scheme-schema';
import { FREDERICK, TESS } from './holders';

export const TODAY = '2026-01-15';
export const UID = '04782E21801D80';

export const example = builtInScheme('example');
export const starter = builtInScheme('starter');

export { FREDERICK, TESS };

export const TESS_WITH_EVERYTHING = {
  ...TESS,
  pin: '4821',
  services: {
    'special-needs': { DF01: 'Large print' },
    library: { DF01: 'L0042' },
    leisure: { DF06: 'Senior', DF07: '2030-01-31' },
    parking: { DF02: 'P-77' },
  },
};

/** A changed copy of a scheme. */
export function variantOf(scheme, change) {
  const copy = structuredClone(scheme);
  change(copy);
  return schemeSchema.parse(copy);
}

export const withAesParking = variantOf(starter, (scheme) => {
  scheme.chips = ['ev1-4k'];
  scheme.services.at(-1).cipher = 'aes';
});

export const withPurse = variantOf(starter, (scheme) => {
  scheme.services.at(-1).files = [
    { id: 7, name: 'Purse', type: 'value', comms: 'enciphered', lower: 0, upper: 5000 },
    { id: 6, name: 'Visits', type: 'data', comms: 'maced', size: 40 },
  ];
});

export function imageOf(scheme, input, chip = 'ev1-4k') {
  const { holder } = checkHolder(scheme, input, { today: TODAY });
  const numbered = { cardNumber: FREDERICK.cardNumber, expiry: FREDERICK.expiry, ...holder };
  return layOut(scheme, numbered, { chip, uid: UID, keyVersion: 1 });
}

/** The failure that `work` throws. */
export function failureOf(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Expected a failure');
}
