import { hexNumber } from '../bytes';
import { capitalised, counted } from '../words';
import { holdsRecords, type FileContent, type FileSettings, type KeysImage } from './image';
import { commsMode, FREE, KeySetting, NEVER, parseRights, type CommsMode } from './rights';

export type Fact = [name: string, value: string];

export const TYPE_NAMES: Record<FileSettings['type'], string> = {
  standard: 'standard data file',
  backup: 'backup data file',
  value: 'value file',
  linear: 'linear record file',
  cyclic: 'cyclic record file',
  unknown: 'file of an unknown type',
};

export const COMMS_NAMES: Record<CommsMode, string> = {
  plain: 'plain',
  maced: 'with a MAC',
  enciphered: 'enciphered',
};

export const KEY_TYPE_NAMES = { '3des': 'DES or two-key 3DES', '3k3des': 'three-key 3DES', aes: 'AES' };

function holder(right: number): string {
  if (right === FREE) return 'anyone';
  return right === NEVER ? 'nobody' : `key ${right}`;
}

export function rightsInWords(rights: string): string {
  const { read, write, readWrite, change } = parseRights(rights);
  return `Read: ${holder(read)}. Write: ${holder(write)}. Read and write: ${holder(readWrite)}. Change these rights: ${holder(change)}.`;
}

function sizeInWords(settings: FileSettings): string {
  if (holdsRecords(settings)) {
    return `${settings.records} of ${counted(settings.maxRecords, 'record')}, ${counted(settings.recordSize, 'byte')} each`;
  }
  if (settings.type === 'value') return `From ${settings.lower} to ${settings.upper}`;
  return settings.type === 'unknown'
    ? `Unknown (type ${hexNumber(settings.code)})`
    : counted(settings.size, 'byte');
}

export function fileFacts(settings: FileSettings): Fact[] {
  const travel = capitalised(COMMS_NAMES[commsMode(settings.comms)]);
  return [
    ['Type', capitalised(TYPE_NAMES[settings.type])],
    ['Size', sizeInWords(settings)],
    ['Communication', `${travel} (${hexNumber(settings.comms)})`],
    ['Rights', `${rightsInWords(settings.rights)} (${settings.rights})`],
  ];
}

export function whyUnread(content: FileContent): string | undefined {
  if (content.kind === 'read') return undefined;
  if (content.kind === 'failed') return `Reading it failed. ${content.reason}`;
  return content.kind === 'locked'
    ? 'Locked: reading it takes a key or PIN.'
    : 'Its contents were not read, or not saved.';
}

export function keySettingsInWords(settings: number, level: 'card' | 'application'): string {
  const [key, things] = level === 'card' ? ['the card key', 'applications'] : ['key 0', 'files'];
  const who = (bit: number): string => (settings & bit ? 'Anyone' : `Only ${key}`);
  const changer = settings >> 4;
  const others =
    changer === FREE ? 'Each other key changes itself.' : `The other keys are changed by ${holder(changer)}.`;
  return [
    `${who(KeySetting.freeListing)} may list ${things}.`,
    `${who(KeySetting.freeCreate)} may create ${level === 'card' ? 'them' : 'and delete them'}.`,
    `${capitalised(key)} ${settings & KeySetting.masterChangeable ? 'can be changed' : 'is frozen'}.`,
    ...(level === 'card' ? [] : [others]),
    `These settings ${settings & KeySetting.changeable ? 'can be changed' : 'are frozen'}.`,
  ].join(' ');
}

export function keyFacts(keys: KeysImage, level: 'card' | 'application'): Fact[] {
  const versions = keys.versions.map((version) => version ?? '?').join(', ');
  return [
    ['Keys', `${keys.count}, ${KEY_TYPE_NAMES[keys.type]}`],
    ...(versions ? [['Key versions', versions] as Fact] : []),
    ['Key settings', `${keySettingsInWords(keys.settings, level)} (${hexNumber(keys.settings)})`],
  ];
}
