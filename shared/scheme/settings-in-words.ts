// Every setting of a scheme, as a list of changes names it. The types see to it that a new setting is not left out.
import { hexNumber } from '../bytes';
import { shortChipName } from '../card/chips';
import { LANGUAGE_NAMES } from '../paper/texts';
import { listed } from '../words';
import { isPrivate, isUnique, type Choices, type Item, type Scheme, type Service } from './scheme';

/** A setting's name and its value in words. One too long to show gives its value as `unshown`. */
type Setting<T> = [name: string, value: (of: T) => string | number | undefined, unshown?: 'unshown'];
export type Settings<T, Apart extends keyof T = never> = Record<Exclude<keyof T, Apart>, Setting<T>>;

const yesNo = (value: boolean | undefined): string => (value ? 'yes' : 'no');
const choicesOf = ({ choices }: { choices?: Choices }): string | undefined =>
  choices?.map(({ code, name }) => `${code} = ${name}`).join(', ');

export const SCHEME_SETTINGS: Settings<Scheme, 'id' | 'version' | 'face' | 'fields' | 'services'> = {
  name: ['Name', ({ name }) => name],
  numbers: [
    'Card numbers',
    ({ numbers: { first, last, luhn } }) => `${first} to ${last}${luhn ? ', with a check digit' : ''}`,
  ],
  validityMonths: ['Months that a card is valid', ({ validityMonths }) => validityMonths],
  versions: [
    'Specification versions',
    ({ versions }) => `${versions.desfire} and ${versions.servicesAndData}`,
  ],
  directoryCapacity: ['Directory records', ({ directoryCapacity }) => directoryCapacity],
  reservedRecords: [
    'Spare records',
    ({ reservedRecords }) => (reservedRecords === 'padded' ? 'filled with FF' : 'left unwritten'),
  ],
  chips: ['Chips in use', ({ chips }) => listed(chips.map(shortChipName))],
  keepItsoRoom: ['Keep room for ITSO', ({ keepItsoRoom }) => yesNo(keepItsoRoom)],
  cardKey: [
    'Card key',
    ({ cardKey }) => ({ ours: 'ours', supplier: 'the supplier’s', 'taken-over': 'taken over' })[cardKey],
  ],
  checkKey: ['Check key', ({ checkKey }) => yesNo(checkKey)],
  guardianUnder: ['Parent or guardian under the age of', ({ guardianUnder }) => guardianUnder],
  files: [
    'The scheme’s own files',
    ({ files }) =>
      files
        .map(({ id, size, format, content }) => `${hexNumber(id)} (${size} bytes, ${format}) ${content}`)
        .join(', '),
  ],
};

export const FACE_SETTINGS: Settings<Scheme['face'], 'letter' | 'texts'> = {
  background: ['Background', ({ background }) => background],
  ink: ['Lettering', ({ ink }) => ink],
  logo: ['The logo', ({ logo }) => logo, 'unshown'],
  artwork: ['The background artwork', ({ artwork }) => artwork, 'unshown'],
  barcode: [
    'Barcode',
    ({ barcode = 'code128' }) => ({ code128: 'Code 128', codabar: 'Codabar', none: 'none' })[barcode],
  ],
  hasReverse: ['Print the back of the card', ({ hasReverse }) => yesNo(hasReverse)],
  language: ['Language', ({ language = 'en' }) => LANGUAGE_NAMES[language]],
};

export const FIELD_SETTINGS: Settings<NonNullable<Scheme['fields']>[number], 'id'> = {
  name: ['Name', ({ name }) => name],
  format: ['Format', ({ format }) => format],
  required: ['Required', ({ required }) => yesNo(required)],
  choices: ['Choices', choicesOf],
};

export const SERVICE_SETTINGS: Settings<Service, 'items' | 'files'> = {
  id: ['Name in files', ({ id }) => id],
  name: ['Name', ({ name }) => name],
  label: ['Label on the chip', ({ label }) => label],
  usid: ['USID', ({ usid }) => usid],
  aid: ['AID', ({ aid }) => aid],
  local: ['Local USID', ({ local }) => yesNo(local)],
  welshName: ['Name in Welsh', ({ welshName }) => welshName],
  private: ['Private', (service) => yesNo(isPrivate(service))],
  youngest: ['Minimum age', ({ youngest }) => youngest],
  oldest: ['Maximum age', ({ oldest }) => oldest],
  key: ['Key', ({ key }) => (key === 'scheme' ? 'the scheme’s' : 'its own')],
  cipher: ['Cipher', ({ cipher }) => cipher.toUpperCase()],
  indexCapacity: ['Index records', ({ indexCapacity }) => indexCapacity],
  fileSize: ['Free Access File size', ({ fileSize }) => fileSize],
};

export const ITEM_SETTINGS: Settings<Item> = {
  tag: ['Tag', ({ tag }) => tag],
  name: ['Name', ({ name }) => name],
  format: ['Format', ({ format }) => ({ ascii: 'text', bcd: 'digits', date: 'date' })[format]],
  maxLength: ['Maximum length', ({ maxLength }) => maxLength],
  required: ['Required', ({ required }) => yesNo(required)],
  default: ['Default', (item) => item.default],
  storage: [
    'Kept',
    ({ storage }) =>
      ({ 'free-access': 'in the Free Access File', 'own-file': 'in its own file', pin: 'behind the PIN' })[
        storage
      ],
  ],
  fileSize: ['File size', ({ fileSize }) => fileSize],
  local: ['Local tag', ({ local }) => yesNo(local)],
  choices: ['Choices', choicesOf],
  several: ['More than one choice', ({ several }) => yesNo(several)],
  from: [
    'Filled with',
    ({ from }) => (from ? `their ${from === 'addressLines' ? 'street' : from}` : 'what is typed'),
  ],
  unique: ['Warn if two people have the same', (item) => yesNo(isUnique(item))],
  retired: ['Asked for on the form', ({ retired }) => yesNo(!retired)],
};

export interface Difference<Key> {
  key: Key;
  name: string;
  /** "from 12 to 24" */
  fromTo: string;
  /** "Months that a card is valid: 12 → 24" */
  what: string;
}

export function differences<T, Key extends string>(
  settings: Record<Key, Setting<T>>,
  before: T,
  after: T,
): Difference<Key>[] {
  return (Object.entries(settings) as [Key, Setting<T>][]).flatMap(([key, [name, value, unshown]]) => {
    const [from, to] = [before, after].map((of) => String(value(of) ?? '') || 'none');
    if (from === to) return [];
    const verb = from === 'none' ? 'added' : to === 'none' ? 'removed' : 'changed';
    return {
      key,
      name,
      fromTo: `from ${from} to ${to}`,
      what: unshown ? `${name} is ${verb}` : `${name}: ${from} → ${to}`,
    };
  });
}
