import * as z from 'zod';
import { CLOSURES } from '../cards/types';
import { channel } from '../channel';
import { holder, holderRef, id, none, nothing, object, photo, place, reply, savedPath } from '../payloads';
import type {
  Erased,
  HolderRecord,
  HolderSummary,
  Retention,
  Updated,
  UpdatePreview,
  Waiting,
} from './types';

export const PEOPLE_CHANNELS = {
  'holders.search': channel('clerk', z.string().max(200), reply<HolderSummary[]>()),
  'holders.open': channel('clerk', id, reply<HolderRecord>()),
  /** A record with no card. Gives its id. */
  'holders.create': channel('clerk', object({ scheme: id, holder, photo: photo.optional() }), z.string()),
  'holders.previewUpdate': channel('clerk', object({ id, holder }), reply<UpdatePreview>()),
  'holders.update': channel('clerk', object({ existing: object(holderRef), holder }), reply<Updated>()),
  'holders.close': channel('clerk', object({ id, reason: z.enum(CLOSURES) }), nothing),
  'holders.reopen': channel('supervisor', id, nothing),
  'holders.setPhoto': channel(
    'clerk',
    object({ holder: object(holderRef), photo: photo.optional() }),
    nothing,
  ),
  'holders.export': channel('supervisor', id, savedPath),
  'holders.erase': channel('supervisor', id, reply<Erased>()),
  'holders.searchWaiting': channel('clerk', z.string().max(200), reply<Waiting[]>()),
  'holders.eraseWaiting': channel('supervisor', object({ batchId: id, position: place }), reply<Erased>()),

  'retention.view': channel('supervisor', none, reply<Retention>()),
  'retention.eraseDue': channel('supervisor', none, reply<Erased>()),
  /** In months; 0 for no limit. */
  'retention.set': channel('administrator', z.int().min(0).max(1200), nothing),
};
