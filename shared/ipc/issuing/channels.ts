import * as z from 'zod';
import { channel } from '../channel';
import {
  holder,
  holderRef,
  id,
  none,
  nothing,
  object,
  photo,
  reason,
  reply,
  testCard,
  typed,
} from '../payloads';
import type { CardAmendment, Issued, Preview, RepairPlan } from './types';

const draft = object({ values: z.record(z.string().max(100), typed), services: z.array(id).max(64) });
const repair = { cardId: id, clearsStrayBytes: z.boolean().optional() };

export const ISSUING_CHANNELS = {
  'desk.preview': channel('clerk', object({ scheme: id, holder, existing: id.optional() }), reply<Preview>()),
  'desk.issue': channel(
    'clerk',
    object({
      scheme: id,
      /** The one that the clerk checked the card under. */
      schemeVersion: z.int().optional(),
      holder,
      existing: object({
        ...holderRef,
        reason: reason.optional(),
        /** The clerk has seen which of their services this scheme no longer has. */
        dropsServices: z.boolean().optional(),
      }).optional(),
      photo: photo.optional(),
      testCard,
    }),
    reply<Issued>(),
  ),
  'desk.keepDraft': channel('clerk', draft, nothing),
  'desk.keptDraft': channel('clerk', none, draft.optional()),
  'desk.finish': channel('clerk', object({ testCard }), reply<Issued>()),
  'desk.sync': channel('clerk', object({ cardId: id, testCard }), reply<Issued>()),
  'desk.resetPin': channel('clerk', object({ cardId: id, pin: typed, testCard }), reply<Issued>()),
  'desk.lookAtCard': channel('clerk', object({ cardId: id, holder }), reply<CardAmendment>()),
  'desk.rekey': channel('clerk', object({ cardId: id, pin: typed.optional(), testCard }), reply<Issued>()),
  'desk.lookAtRepair': channel('clerk', object(repair), reply<RepairPlan>()),
  'desk.repair': channel('clerk', object({ ...repair, digest: typed, testCard }), reply<Issued>()),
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
