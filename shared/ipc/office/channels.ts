import * as z from 'zod';
import { channel } from '../channel';
import { id, none, nothing, object, reply, typed } from '../payloads';
import type { DeskView, Invited } from './types';

export const OFFICE_CHANNELS = {
  'office.desks': channel('administrator', none, reply<DeskView[]>()),
  'office.revoke': channel('administrator', id, nothing),
  'office.invite': channel(
    'administrator',
    object({ name: typed, minutes: z.int().optional() }),
    reply<Invited>(),
  ),
  'office.mark': channel('administrator', object({ id, isMarked: z.boolean() }), nothing),
};

/** A desk's own side. Each is for the mode that the desk is in. */
export const BRANCH_CHANNELS = {
  /** Only a desk that has no keys and no head office, or that its head office has refused, can join. */
  'branch.join': channel('anyone', object({ address: typed, invitation: typed }), nothing),
  /** The head office at the new address must still be the one that was pinned. */
  'branch.setAddress': channel('anyone', object({ address: typed }), nothing),
  'branch.tryAgain': channel('anyone', none, nothing),
  'branch.practiseAlone': channel('anyone', z.boolean(), nothing),
  'branch.leave': channel('administrator', none, nothing),
};
