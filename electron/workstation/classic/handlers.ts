import { parseClassicKeys } from '../../../shared/classic/keys';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { CLASSIC_CHANNELS } from '../../../shared/ipc/classic/channels';
import { readClassic } from '../../classic/read';
import type { Parts } from '../parts';
import { classicKeysFor } from './keys-for';
import { workMfPassword } from './mf-password';

export function classicHandlers({ host, session, chosenReader }: Parts): HandlersOf<typeof CLASSIC_CHANNELS> {
  return {
    'classic.read': () =>
      chosenReader.operate('Reading a Classic', (link) =>
        readClassic(link, classicKeysFor(host, session.issuerIfOpen)),
      ),
    'classic.keys': () =>
      session.live.keyring.classicKeys.map(({ first, last, type }) => ({ first, last, type })),
    'classic.setKeys': async (text) => {
      const [{ live }, classicKeys] = [session, parseClassicKeys(text)];
      await live.administer('Classic keys changed', () => live.vault.save({ classicKeys }));
    },
    'classic.mfPassword': ({ keyA, keyB }) => workMfPassword(keyA, keyB),
  };
}
