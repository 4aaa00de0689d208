import type { Hex } from '../../shared/bytes';
import type { FileImage, FileSettings, KeysImage } from '../../shared/card/image';

/** `held` is the one that the slot was found to have. */
export type WhichKey = 'factory' | 'held' | 'wanted';

/** One command, or one authentication, which also selects. Keys are named by their slot, so a plan holds no secret. */
export type Action =
  | { do: 'authenticate'; keyNo: number; key: WhichKey }
  | { do: 'create-application'; keys: KeysImage }
  | { do: 'delete-application' }
  | { do: 'change-key-settings'; settings: number }
  | { do: 'change-key'; keyNo: number; from: WhichKey }
  | { do: 'delete-file'; file: number }
  | { do: 'create-file'; file: number; settings: FileSettings }
  | { do: 'change-rights'; file: number; rights: Hex }
  | { do: 'write-data'; file: number; data: Hex }
  | { do: 'write-record'; file: number; data: Hex }
  | { do: 'clear-records'; file: number }
  | { do: 'commit' }
  | { do: 'verify'; file: FileImage };

export type Step = Action & { aid: Hex };

/** Each slot whose present key must be known for the steps to run. */
export function slotsNeeded(steps: Step[]): [aid: Hex, keyNo: number][] {
  return steps.flatMap((step): [Hex, number][] =>
    (step.do === 'authenticate' && step.key === 'held') || (step.do === 'change-key' && step.from === 'held')
      ? [[step.aid, step.keyNo]]
      : [],
  );
}
