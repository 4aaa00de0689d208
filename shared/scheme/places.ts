import { TEXTS, type TextKey } from '../paper/texts';
import { capitalised } from '../words';
import type { Scheme } from './scheme';

/** Those members of a scheme whose own names would mean little to its administrator. */
const FIELD_NAMES: Record<string, string> = {
  aid: 'AID',
  content: 'contents of a scheme file',
  desfire: 'DESFire spec version',
  directoryCapacity: 'directory records',
  fileSize: 'file size',
  first: 'first card number',
  id: 'name in files',
  indexCapacity: 'index records',
  ink: 'lettering',
  label: 'label on the chip',
  last: 'last card number',
  maxLength: 'longest',
  servicesAndData: 'data spec version',
  size: 'size of a scheme file',
  usid: 'USID',
  validityMonths: 'months that a card is valid',
};

/** A provider's file has members of the same names, which mean something else. */
const FILE_FIELD_NAMES: Record<string, string> = {
  id: 'file',
  size: 'size in bytes',
  upper: 'highest balance',
  lower: 'lowest balance',
};

/** A path in a draft, joined with dots, as the editor names it. */
export function placeOf(draft: Scheme, key: string): string {
  const path = key.split('.');
  if (path[1] === 'texts' && path[3])
    return `${TEXTS[path[3] as TextKey][0]}${path[2] === 'cy' ? ', in Welsh' : ''}`;
  const service = path[0] === 'services' ? draft.services[Number(path[1])] : undefined;
  const member = path.findLast((part) => !/^\d+$/.test(part)) ?? '';
  const field =
    (path[2] === 'files' ? FILE_FIELD_NAMES : FIELD_NAMES)[member] ??
    member.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return capitalised(
    [service?.name, (path[2] === 'files' ? service?.files : service?.items)?.[Number(path[3])]?.name, field]
      .filter(Boolean)
      .join(', '),
  );
}
