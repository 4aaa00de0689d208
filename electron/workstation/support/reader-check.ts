import { existsSync, readFileSync } from 'node:fs';
import { classifyAtr } from '../../../shared/card/atr';
import { asFailure } from '../../../shared/errors';
import type { ReaderFinding } from '../../../shared/ipc/support/types';
import { counted } from '../../../shared/words';
import { Desfire } from '../../desfire/desfire';
import { identify } from '../../encoder/identify';
import { CardHeld } from '../../reader/pcsc/faults';
import type { Slot } from '../../reader/pcsc/messages';
import type { PcscState } from '../../reader/pcsc/service';
import { whyNotForCards } from '../../reader/pcsc/slots';
import type { ChosenReader } from '../readers/chosen-reader';

export interface Machine {
  platform: string;
  kernelModules: string;
}

export function thisMachine(): Machine {
  return {
    platform: process.platform,
    kernelModules: existsSync('/proc/modules') ? readFileSync('/proc/modules', 'utf8') : '',
  };
}

const MODELS: [RegExp, ReaderFinding['tone'], cause: string, cure: string, only?: string[]][] = [
  [
    /ACR122/i,
    'warn',
    'is an ACR122U, which Linux’s driver lists as unsupported, and refuses with old firmware',
    'If it drops cards, install ACS’s own driver (acsccid), or use another reader.',
    ['linux'],
  ],
  [
    /ACR1252/i,
    'info',
    'is one half of an ACR1252U, which appears as two readers',
    'Choose the one marked PICC. If neither is, place a card on one and see which shows it.',
  ],
  [/5422(?!\s*CL)/i, 'info', 'is the contact slot of an Omnikey 5422', 'Choose the one marked CL.'],
  [
    /5021 ?CL|5321/i,
    'warn',
    'is an Omnikey that this system’s usual driver leaves out',
    'It needs HID’s own driver.',
    ['linux', 'darwin'],
  ],
  [
    /uTrust 47[01]1/i,
    'info',
    'is a uTrust that also has a contact or SAM slot',
    'Choose the one marked Contactless or CL.',
  ],
];

const NONE_FOUND: Record<string, string> = {
  darwin:
    'Plug one in. From macOS 14 Apple’s own driver is used: update to 14.3 or later, or set the useIFDCCID preference to use the older one.',
  win32: 'Plug one in, and look for it under Smart card readers in Device Manager.',
  linux:
    'Plug one in, and see that libccid is installed. The Omnikey 5021 CL and 5321 CLi need HID’s own driver.',
};

function aboutSlot(slot: Slot, platform: string): ReaderFinding[] {
  const unsuitable = whyNotForCards(slot);
  if (unsuitable)
    return [
      {
        tone: 'info',
        cause: `“${slot.name}” is not for citizen cards`,
        cure: `${unsuitable}. It may show a card all the time: leave it alone.`,
      },
    ];
  return MODELS.filter(
    ([model, , , , only]) => model.test(slot.name) && (only?.includes(platform) ?? true),
  ).map(([, tone, cause, cure]) => ({
    tone,
    cause: `“${slot.name}” ${cause}`,
    cure,
  }));
}

/** What can be told without touching a card. */
export function diagnose(state: PcscState, { platform, kernelModules }: Machine): ReaderFinding[] {
  const claimed: ReaderFinding[] =
    platform === 'linux' && /^pn533/m.test(kernelModules)
      ? [
          {
            tone: 'bad',
            cause: 'The kernel’s NFC driver is loaded, and will claim an ACR122U',
            cure: 'Blacklist pn533_usb, pn533 and nfc, then restart pcscd.',
          },
        ]
      : [];
  if (state.kind === 'starting')
    return [
      {
        tone: 'info',
        cause: 'The smart card service has not answered yet',
        cure: 'Check again in a moment.',
      },
    ];
  if (state.kind === 'down')
    return [{ tone: 'bad', cause: 'No real reader can be reached', cure: state.message }, ...claimed];
  const usable = state.slots.filter((slot) => !whyNotForCards(slot)).length;
  return [
    usable
      ? { tone: 'good', cause: `The smart card service is running, with ${counted(usable, 'reader')}` }
      : {
          tone: 'bad',
          cause: 'The smart card service is running, but has no card reader',
          cure: NONE_FOUND[platform] ?? 'Plug one in.',
        },
    ...claimed,
    ...state.slots.flatMap((slot) => aboutSlot(slot, platform)),
  ];
}

/** Talks to whatever is on the chosen reader, which is what brings out sharing faults and resets. */
export async function tryCard(chosenReader: ChosenReader): Promise<ReaderFinding> {
  try {
    if ((await chosenReader.view()).card.kind === 'held') throw new CardHeld();
    return await chosenReader.operate('Checking the reader', async (link): Promise<ReaderFinding> => {
      if (classifyAtr(link.atr) === 'storage')
        return { tone: 'good', cause: 'The chosen reader sees a memory card, such as a Classic' };
      const started = performance.now();
      const { uid } = await identify(new Desfire(link));
      return uid.length === 8
        ? {
            tone: 'warn',
            cause: 'The chosen reader works, but this card gives a random UID',
            cure: 'Such a card cannot be issued. Order cards with random UID off.',
          }
        : {
            tone: 'good',
            cause: `The chosen reader identified a DESFire in ${Math.round(performance.now() - started)} ms`,
          };
    });
  } catch (error) {
    const { code, message } = asFailure(error);
    return code === 'no-card'
      ? {
          tone: 'info',
          cause: 'There is no card on the chosen reader',
          cure: 'Place one on it and check again, to try the whole way to a card.',
        }
      : { tone: 'bad', cause: 'The chosen reader could not talk to a card', cure: message };
  }
}
