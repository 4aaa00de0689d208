import * as z from 'zod';
import type { Scheme } from '../../scheme/scheme';
import { channel } from '../channel';
import { holderRef, id, none, nothing, object, reason, reply, testCard, typed } from '../payloads';
import type { Amendment, CardAmendment, Issued, Preview } from './types';

/** As typed, in the shape of a cardholder file. */
const holder = z.record(id, z.union([typed, z.record(id, z.record(id, typed))]));
const draft = object({ values: z.record(z.string().max(100), typed), services: z.array(id).max(64) });

export const ISSUING_CHANNELS = {
  'desk.preview': channel('clerk', object({ scheme: id, holder }), reply<Preview>()),
  'desk.issue': channel(
    'clerk',
    object({ scheme: id, holder, existing: object({ ...holderRef, reason }).optional(), testCard }),
    reply<Issued>(),
  ),
  'desk.keepDraft': channel('clerk', draft, nothing),
  'desk.keptDraft': channel('clerk', none, draft.optional()),
  'desk.finish': channel('clerk', object({ testCard }), reply<Issued>()),
  'desk.amendable': channel('clerk', id, reply<{ scheme: Scheme; hasPin: boolean }>()),
  'desk.previewAmendment': channel('clerk', object({ cardId: id, holder }), reply<Amendment>()),
  'desk.lookAtCard': channel('clerk', object({ cardId: id, holder }), reply<CardAmendment>()),
  'desk.rekey': channel('clerk', object({ cardId: id, pin: typed.optional(), testCard }), reply<Issued>()),
  'desk.amend': channel(
    'clerk',
    object({
      cardId: id,
      holder,
      existing: object(holderRef),
      agreed: z.array(typed).max(200).optional(),
      testCard,
    }),
    reply<Issued>(),
  ),
};
