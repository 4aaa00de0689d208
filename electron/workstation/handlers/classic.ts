import { parseClassicKeys } from '../../../shared/classic/keys';
import type { HandlersOf } from '../../../shared/ipc/contract';
import { readClassic } from '../../classic/read';
import type { Context } from '../context';
import { workMfPassword } from '../mf-password';

export function classicHandlers({ session, station }: Context): HandlersOf<'classic'> {
  return {
    'classic.read': () =>
      station.operate('Reading a Classic', (link) =>
        readClassic(link, session.openDesk?.keyring.classicKeys ?? []),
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
