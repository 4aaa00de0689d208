import { Failure } from '../../../shared/errors';

export const PcscCode = {
  unknownReader: '80100009',
  sharing: '8010000B',
  noCard: '8010000C',
  unavailable: '80100017',
  noService: '8010001D',
  serviceStopped: '8010001E',
  unresponsive: '80100066',
  reset: '80100068',
  removed: '80100069',
  denied: '8010006A',
} as const;

/** The addon's errors have no code, and their wording is localised: only the number at the end can be relied on. */
export function codeOf(error: string): string | undefined {
  return /\(0x(?:f{8})?(8010[0-9a-f]{4})\)/i.exec(error)?.[1]?.toUpperCase();
}

export const SERVICE_STOPPED =
  process.platform === 'win32'
    ? 'The Smart Card service is not running. Windows starts it when a reader is plugged in.'
    : 'The smart card service (pcscd) is not running. Start it, and readers will appear by themselves.';

export const ADDON_MISSING =
  'Card readers need the pcsclite add-on, which is not installed. Install a C++ compiler ' +
  '(and on Debian libpcsclite-dev and pcscd), then run “npm install”. Simulated cards work without it.';

export const READER_STUCK =
  'The reader stopped answering. If it keeps happening, unplug it and plug it in again.';

const UNPLUGGED = 'The reader has been unplugged.';

const PLAIN_WORDS: Record<string, string> = {
  [PcscCode.unknownReader]: UNPLUGGED,
  [PcscCode.unavailable]: UNPLUGGED,
  [PcscCode.sharing]: 'Another program is using the card. Close it, or lift the card and lay it down again.',
  [PcscCode.noCard]: 'The card left the reader.',
  [PcscCode.removed]: 'The card left the reader.',
  [PcscCode.noService]: SERVICE_STOPPED,
  [PcscCode.serviceStopped]: SERVICE_STOPPED,
  [PcscCode.unresponsive]: 'The card does not answer. Lay it flat in the middle of the reader.',
  [PcscCode.reset]: 'Another program reset the card.',
  [PcscCode.denied]:
    'This account may not use card readers. An administrator must grant it access_pcsc and access_card in polkit.',
};

export function inPlainWords(error: string, otherwise: string): string {
  const code = codeOf(error);
  return PLAIN_WORDS[code ?? ''] ?? (code ? `${otherwise} (PC/SC error ${code}).` : `${otherwise}.`);
}

/** The card is still there, but has forgotten the conversation: connect again and start over. */
export class CardReset extends Failure {
  constructor() {
    super('card-lost', PLAIN_WORDS[PcscCode.reset]!);
  }
}
