import * as z from 'zod';
import { channel } from '../channel';
import { none, nothing, object, reply, savedPath, sealedKeys, typed } from '../payloads';
import { SCHEME_KEY_ROLES, type GivenComponent, type KeysView } from './types';

const providerRole = z.union([
  z.literal('check'),
  z.templateLiteral(['service:', z.string().regex(/^[0-9A-F]{4}$/)]),
]);
const keyRole = z.union([z.enum([...SCHEME_KEY_ROLES, 'transport']), providerRole]);
const given = { role: providerRole, version: z.int() };
const keysView = reply<KeysView>();

export const KEY_CHANNELS = {
  'keys.view': channel('administrator', none, keysView),
  'keys.generate': channel('administrator', z.array(keyRole).max(40), keysView),
  'keys.addComponent': channel(
    'administrator',
    object({ role: keyRole, of: z.int().min(1).max(3), hex: typed, check: typed, aes: z.boolean() }),
    keysView,
  ),
  'keys.discard': channel('administrator', keyRole, keysView),
  'keys.store': channel('administrator', object({ systemId: typed }), keysView),
  'keys.export': channel('administrator', object({ passphrase: typed }), savedPath),
  'keys.giveSealed': channel('administrator', object({ ...given, passphrase: typed }), savedPath),
  'keys.split': channel('administrator', object({ ...given, of: z.int().min(2).max(3) }), nothing),
  /** Each component of the last split is given once, in turn. */
  'keys.nextComponent': channel('administrator', none, reply<GivenComponent>()),
  'keys.endSplit': channel('administrator', none, nothing),
  'keys.import': channel('administrator', sealedKeys, keysView),
};
