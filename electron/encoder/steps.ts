import type { Hex } from '../../shared/bytes';
import type { FileImage, FileSettings, KeysImage } from '../../shared/card/image';

/** One command, or one authentication. Keys are named by their slot, so a plan holds no secret. */
export type Action =
  | { do: 'select' }
  | { do: 'authenticate'; keyNo: number; key: 'factory' | 'wanted' }
  | { do: 'create-application'; keys: KeysImage }
  | { do: 'delete-application' }
  | { do: 'change-key-settings'; settings: number }
  | { do: 'change-key'; keyNo: number; from: 'factory' | 'former' }
  | { do: 'delete-file'; file: number }
  | { do: 'create-file'; file: number; settings: FileSettings }
  | { do: 'change-rights'; file: number; rights: Hex }
  | { do: 'write-data'; file: number; data: Hex }
  | { do: 'write-record'; file: number; data: Hex }
  | { do: 'clear-records'; file: number }
  | { do: 'commit' }
  | { do: 'verify'; file: FileImage };

export type Step = Action & { aid: Hex };

export function changesCard(step: Step): boolean {
  return !['select', 'authenticate', 'verify'].includes(step.do);
}
