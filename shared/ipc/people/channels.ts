import * as z from 'zod';
import { channel } from '../channel';
import { holderRef, id, none, nothing, object, place, reply, savedPath } from '../payloads';
import type { Erased, HolderRecord, HolderSummary, Retention, Waiting } from './types';

const photo = z
  .string()
  .max(500_000)
  .regex(/^data:image\/jpeg;base64,[\w+/]+=*$/);

export const PEOPLE_CHANNELS = {
  'holders.search': channel('clerk', z.string().max(200), reply<HolderSummary[]>()),
  'holders.open': channel('clerk', id, reply<HolderRecord>()),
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
