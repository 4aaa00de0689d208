import * as z from 'zod';
import { channel } from '../channel';
import { rowCells } from '../imports/channels';
import { id, none, nothing, object, place, reply, savedPath, testCard } from '../payloads';
import {
  MAX_READERS,
  type BatchSummary,
  type Mended,
  type Printable,
  type RunView,
  type UnfixedRow,
} from './types';

export const BATCH_CHANNELS = {
  'batch.list': channel('clerk', none, reply<BatchSummary[]>()),
  /** Makes a batch for each scheme that has cards soon to expire, and gives their ids. */
  'batch.renewals': channel('clerk', none, z.array(z.string())),
  'batch.view': channel('clerk', id, reply<RunView>()),
  'batch.start': channel(
    'clerk',
    object({ id, readers: z.array(z.string().max(200)).min(1).max(MAX_READERS), testCard }),
    nothing,
  ),
  'batch.pause': channel('clerk', none, nothing),
  'batch.retry': channel('clerk', none, nothing),
  'batch.skip': channel('clerk', object({ id, position: place }), nothing),
  'batch.retrySkipped': channel('clerk', id, nothing),
  'batch.spoil': channel('clerk', object({ id, position: place }), nothing),
  'batch.unfixed': channel('clerk', object({ id, from: place }), reply<UnfixedRow[]>()),
  'batch.mend': channel(
    'clerk',
    object({ id, position: place, cells: rowCells, isAnother: z.boolean().optional() }),
    reply<Mended>(),
  ),
  'batch.removeUnfixed': channel('clerk', object({ id, position: place }), nothing),
  'batch.report': channel('clerk', id, savedPath),
  'batch.printables': channel(
    'clerk',
    object({ id, what: z.enum(['faces', 'letters', 'pins']), from: place }),
    reply<Printable[]>(),
  ),
  'batch.close': channel('clerk', id, nothing),
};
