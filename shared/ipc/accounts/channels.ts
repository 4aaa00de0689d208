import * as z from 'zod';
import { ROLES, type Operator } from '../access';
import { channel } from '../channel';
import { credentials, id, none, nothing, object, reply, typed } from '../payloads';
import { modeSchema } from '../settings/types';

const role = z.enum(ROLES);

export const ACCOUNT_CHANNELS = {
  'session.enter': channel('anyone', modeSchema, nothing),
  'session.signIn': channel(
    'anyone',
    object({ ...credentials, dateIsRight: z.boolean().optional() }),
    nothing,
  ),
  'session.signOut': channel('anyone', none, nothing),
  'session.active': channel('anyone', none, nothing),
  'session.recover': channel('anyone', object({ ...credentials, code: typed }), nothing),
  'session.changePassphrase': channel('clerk', object({ current: typed, passphrase: typed }), nothing),

  'operators.list': channel('supervisor', none, reply<Operator[]>()),
  'operators.resetPassphrase': channel('supervisor', object({ id, passphrase: typed }), nothing),
  'operators.add': channel('administrator', object({ ...credentials, role }), nothing),
  'operators.setRole': channel('administrator', object({ id, role }), nothing),
  'operators.remove': channel('administrator', id, nothing),
};
