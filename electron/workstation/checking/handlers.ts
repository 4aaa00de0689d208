import type { HandlersOf } from '../../../shared/ipc/channel';
import type { CHECKING_CHANNELS } from '../../../shared/ipc/checking/channels';
import type { Parts } from '../parts';

export function checkingHandlers({ chosenReader }: Parts): HandlersOf<typeof CHECKING_CHANNELS> {
  return {
    'checking.start': () => chosenReader.verifyEachCard(true),
    'checking.stop': () => chosenReader.verifyEachCard(false),
  };
}
