import { Failure } from '../../../shared/errors';

export const PcscCode = {
  unknownReader: '80100009',
  timeout: '8010000A',
  sharing: '8010000B',
  noCard: '8010000C',
  unavailable: '80100017',
  noService: '8010001D',
  serviceStopped: '8010001E',
  noReaders: '8010002E',
  unresponsive: '80100066',
  unpowered: '80100067',
  reset: '80100068',
  removed: '80100069',
  denied: '8010006A',
} as const;

/** The drivers' errors have no code, and their wording is localised: only the number at the end can be relied on. */
export function codeOf(error: string): string | undefined {
  return /\(0x(?:f{8})?(8010[0-9a-f]{4})\)/i.exec(error)?.[1]?.toUpperCase();
}

type Advice = Record<'serviceStopped' | 'denied' | 'noDriver', string>;

const ADVICE: Partial<Record<NodeJS.Platform, Advice>> = {
  win32: {
    serviceStopped:
      'The Smart Card service is not running. Windows starts it when a reader is plugged in. If one is, ask IT whether the service has been disabled.',
    denied: 'This Windows login may not use card readers. Ask IT to allow smart cards for it.',
    noDriver:
      'The part of Cardwright that talks to card readers is missing or blocked. Ask IT to install it again.',
  },
  darwin: {
    serviceStopped: 'The smart card service is not running. macOS starts it when a reader is plugged in.',
    denied: 'This account may not use card readers. Ask IT to allow smart cards for it.',
    noDriver: 'The part of Cardwright that talks to card readers is missing or blocked. Install it again.',
  },
};

const LINUX_ADVICE: Advice = {
  serviceStopped:
    'The smart card service (pcscd) is not running. Start it, and readers will appear by themselves.',
  denied:
    'This account may not use card readers. An administrator must grant it access_pcsc and access_card in polkit.',
  noDriver:
    'Card readers need PC/SC, which could not be loaded. Install pcscd and libpcsclite1. Simulated cards work without it.',
};

export function adviceFor(platform = process.platform): Advice {
  return ADVICE[platform] ?? LINUX_ADVICE;
}

export const READER_STUCK =
  'The reader stopped answering. If it keeps happening, unplug it and plug it in again.';

const UNPLUGGED = 'The reader has been unplugged.';

const PLAIN_WORDS: Record<string, string> = {
  [PcscCode.unknownReader]: UNPLUGGED,
  [PcscCode.unavailable]: UNPLUGGED,
  [PcscCode.sharing]: 'Another program is using the card. Close that program, and try again.',
  [PcscCode.noCard]: 'The card left the reader.',
  [PcscCode.removed]: 'The card left the reader.',
  [PcscCode.noService]: adviceFor().serviceStopped,
  [PcscCode.serviceStopped]: adviceFor().serviceStopped,
  [PcscCode.unresponsive]: 'The card does not answer. Place it flat in the middle of the reader.',
  [PcscCode.reset]: 'Another program reset the card.',
  [PcscCode.denied]: adviceFor().denied,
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

/** Another program has the card, and will probably let go of it. */
export class CardHeld extends Failure {
  constructor() {
    super('reader', PLAIN_WORDS[PcscCode.sharing]!);
  }
}

export function wasReset(error: string): boolean {
  return [PcscCode.reset, PcscCode.unpowered].some((code) => code === codeOf(error));
}
