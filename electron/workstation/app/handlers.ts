import type { APP_CHANNELS } from '../../../shared/ipc/app/channels';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { Parts } from '../parts';
import { appView } from './app-view';

export function appHandlers(parts: Parts): HandlersOf<typeof APP_CHANNELS> {
  return {
    'app.view': () => appView(parts),
    'app.stopWork': () => parts.longWork.stop(),
  };
}
