import * as z from 'zod';
import { channel } from '../channel';
import { none, object, reply, savedPath, sealedKeys, typed } from '../payloads';
import { SCHEME_KEY_ROLES, type KeysView } from './types';

const keyRole = z.union([
  z.enum([...SCHEME_KEY_ROLES, 'transport']),
  z.templateLiteral(['service:', z.string().regex(/^[0-9A-F]{4}$/)]),
]);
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
  'keys.import': channel('administrator', sealedKeys, keysView),
};
