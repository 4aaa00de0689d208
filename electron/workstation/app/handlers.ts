import type { APP_CHANNELS } from '../../../shared/ipc/app/channels';
import type { OwnOf, SharedOf } from '../../../shared/ipc/office/places';
import type { OwnParts, Parts } from '../parts';
import { appView } from './app-view';

export function appHandlers({ longWork }: Parts): SharedOf<typeof APP_CHANNELS> {
  return { 'app.stopWork': () => longWork.stop() };
}

export function ownAppHandlers(parts: OwnParts): OwnOf<typeof APP_CHANNELS> {
  return { 'app.view': () => appView(parts) };
}
