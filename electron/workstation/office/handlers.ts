import type { HandlersOf } from '../../../shared/ipc/channel';
import type { OFFICE_CHANNELS } from '../../../shared/ipc/office/channels';
import type { Errand } from '../commands/errand';
import { invite } from './invitation';

export function officeHandlers({ issuer }: Pick<Errand, 'issuer'>): HandlersOf<typeof OFFICE_CHANNELS> {
  return {
    'office.desks': () => issuer().register.desks.list(),
    'office.invite': ({ name, minutes }) => invite(issuer(), name, minutes),
    'office.revoke': (id) => issuer().register.desks.revoke(id, issuer().actor()),
    'office.mark': ({ id, isMarked }) => issuer().register.desks.mark(id, isMarked, issuer().actor()),
  };
}
