import * as z from 'zod';
import { channel } from '../channel';
import { id, none, object, reply, typed, upload } from '../payloads';
import { FEED_FORMATS, type AppliedList, type FeedRequest, type FeedResult, type MatchedList } from './types';

const feedRequest = object({
  format: z.enum(FEED_FORMATS),
  columns: z.array(z.tuple([typed, typed])).max(100),
  since: id.optional(),
});

export const SYSTEM_CHANNELS = {
  /** The last export in each format, with the cursor that it reached. */
  'feed.last': channel(
    'supervisor',
    none,
    reply<Partial<Record<FeedRequest['format'], FeedRequest & { at: string }>>>(),
  ),
  'feed.export': channel('supervisor', feedRequest, reply<(FeedResult & { path: string }) | undefined>()),

  'lists.match': channel('supervisor', upload, reply<MatchedList>()),
  /** Gives how many records were closed. */
  'lists.apply': channel(
    'supervisor',
    object({
      name: z.string().max(300),
      reason: z.enum(['deceased', 'moved']),
      people: z.array(id).min(1).max(20_000),
    }),
    z.int(),
  ),
  'lists.applied': channel('supervisor', none, reply<AppliedList[]>()),
  'lists.undo': channel('supervisor', typed, z.int()),
};
