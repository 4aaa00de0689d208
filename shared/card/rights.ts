import type { Hex } from '../bytes';

export const FREE = 0xe;
export const NEVER = 0xf;

/** Each is a key number, FREE or NEVER. */
export interface Rights {
  read: number;
  write: number;
  readWrite: number;
  change: number;
}

export function parseRights(rights: Hex): Rights {
  const [read = NEVER, write = NEVER, readWrite = NEVER, change = NEVER] = Array.from(rights, (digit) =>
    parseInt(digit, 16),
  );
  return { read, write, readWrite, change };
}

/** The bits of a key settings byte. Its high nibble says who changes the other keys. */
export const KeySetting = { masterChangeable: 1, freeListing: 2, freeCreate: 4, changeable: 8 } as const;

export const Comms = { plain: 0, maced: 1, enciphered: 3 } as const;
export type CommsMode = keyof typeof Comms;

export function commsMode(comms: number): CommsMode {
  if ((comms & 3) === Comms.enciphered) return 'enciphered';
  return comms & 1 ? 'maced' : 'plain';
}

/** The rights through which a file can be read. */
export function readersOf({ rights, type }: { rights: Hex; type: string }): number[] {
  const { read, write, readWrite } = parseRights(rights);
  return type === 'value' ? [read, write, readWrite] : [read, readWrite];
}
