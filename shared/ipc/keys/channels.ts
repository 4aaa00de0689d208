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
const place = object({ token: typed, keepProviderKeys: z.boolean() });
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
  /** With no `place`, they go where the newest version is. */
  'keys.store': channel('administrator', object({ systemId: typed, place: place.optional() }), keysView),
  /** `module` names a library that is then loaded. Left empty, it stays as it was, and only the PIN is given again. */
  'keys.connectToken': channel(
    'administrator',
    object({ module: typed, label: typed, pin: typed }),
    keysView,
  ),
  'keys.forgetToken': channel('administrator', typed, keysView),
  'keys.moveToToken': channel('administrator', object({ version: z.int(), place }), keysView),
  'keys.export': channel('administrator', object({ passphrase: typed }), savedPath),
  'keys.giveSealed': channel('administrator', object({ ...given, passphrase: typed }), savedPath),
  'keys.split': channel('administrator', object({ ...given, of: z.int().min(2).max(3) }), nothing),
  /** Each component of the last split is given once, in turn. */
  'keys.nextComponent': channel('administrator', none, reply<GivenComponent>()),
  'keys.endSplit': channel('administrator', none, nothing),
  /** With `lostToken`, that token's keys go back into the vault, if the file has them. */
  'keys.import': channel('administrator', sealedKeys.extend({ lostToken: typed.optional() }), keysView),
};
