import * as z from 'zod';
import type { AnyImage } from '../../card/any-image';
import type { Scheme } from '../../scheme/scheme';
import { schemeSchema } from '../../scheme/scheme-schema';
import type { AuditVerdict } from '../audit/types';
import { HOTLIST_FORMATS } from '../cards/types';
import { channel } from '../channel';
import type { Verification } from '../checking/types';
import { DATE_ORDERS } from '../imports/types';
import type { KeysView } from '../keys/types';
import { none, nothing, object, reply, typed, upload } from '../payloads';
import { FEED_FORMATS, type FeedResult } from '../systems/types';
import type { Printout } from './types';

/** A published scheme's id, or a scheme from outside the register. */
const scheme = z.union([typed, schemeSchema]);
/** As it is in a cardholder file. The scheme says what it must hold. */
const holder = z.unknown();
const changing = { overwrite: z.array(typed).max(200).optional(), listsChanges: z.boolean() };
const repair = { clearsStrayBytes: z.boolean().optional() };
const mapping = z
  .array(object({ heading: z.string(), field: z.string() }))
  .max(2000)
  .optional();
const choices = object({
  sheets: z.array(typed).max(2000).optional(),
  saved: mapping,
  mapping,
  dateOrder: z.enum(DATE_ORDERS).optional(),
  skipHidden: z.boolean().optional(),
});
const printout = reply<Printout>();

/** The half of each command that needs the keys or the register. */
export const COMMAND_CHANNELS = {
  'command.scheme': channel('clerk', typed, reply<Scheme>()),
  'command.issue': channel('clerk', object({ scheme, holder }), printout),
  'command.amend': channel('clerk', object({ holder, ...changing }), printout),
  'command.sync': channel('clerk', object(changing), printout),
  'command.rekey': channel('clerk', object({ pin: typed.optional() }), printout),
  'command.lookAtRepair': channel('clerk', object(repair), printout),
  'command.repair': channel('clerk', object({ ...repair, listsChanges: z.boolean() }), printout),
  'command.update': channel('clerk', object({ holder }), printout),
  /** `mapping` is the text of a file of saved columns. */
  'command.import': channel(
    'clerk',
    object({ scheme, file: upload, dryRun: z.boolean(), choices }),
    reply<Printout & { mapping: string }>(),
  ),
  'command.verify': channel('clerk', none, reply<Verification>()),
  'command.inspect': channel('clerk', object({ pin: typed.optional() }), reply<AnyImage>()),
  'command.changes': channel(
    'supervisor',
    object({
      format: z.enum([...FEED_FORMATS, 'text']),
      since: typed.optional(),
      columns: z.array(z.tuple([typed, typed])).max(100),
    }),
    reply<FeedResult>(),
  ),
  /** Gives how many cards are on it. */
  'command.hotlist': channel('supervisor', z.enum([...HOTLIST_FORMATS, 'json']), z.int()),
  'command.verifyAudit': channel('supervisor', none, reply<AuditVerdict>()),
  'command.keys': channel('administrator', none, reply<KeysView>()),
  'command.backup': channel('administrator', object({ passphrase: typed }), nothing),
};
