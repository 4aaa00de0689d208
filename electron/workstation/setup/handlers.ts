import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { SETUP_CHANNELS } from '../../../shared/ipc/setup/channels';
import { unsealKeys } from '../../keys/key-export';
import { canonicalCode, newRecoveryCode, setRecoveryCode } from '../../keys/recovery';
import { announcing } from '../app/app-view';
import { uploadedJson } from '../host';
import type { Parts } from '../parts';
import { setUp } from './set-up';
import { issueTestCard } from './test-card';

export function setupHandlers(parts: Parts): HandlersOf<typeof SETUP_CHANNELS> {
  const { host, session, chosenReader } = parts;
  return {
    'setup.begin': announcing(parts, ({ name, passphrase, keys }) =>
      session.signIn(async () =>
        setUp(
          host,
          name,
          passphrase,
          keys && (await unsealKeys(uploadedJson(keys.file), keys.file.name, keys.passphrase)),
        ),
      ),
    ),
    'setup.newRecoveryCode': () => (session.live.offeredRecoveryCode = newRecoveryCode()),
    'setup.confirmRecoveryCode': announcing(parts, async (typed) => {
      const { live } = session;
      if (!live.offeredRecoveryCode || canonicalCode(typed) !== canonicalCode(live.offeredRecoveryCode)) {
        throw new Failure('bad-input', 'That is not the code that was shown. Check your copy.');
      }
      await live.administer('new recovery code', () => setRecoveryCode(live.vault, typed));
      live.offeredRecoveryCode = undefined;
    }),
    'setup.testCard': () => {
      const { live } = session;
      return chosenReader.operate('Issuing a test card', (link) =>
        issueTestCard(live, link, session.choices.scheme, (progress) => host.emit('progress', progress)),
      );
    },
    'setup.finish': announcing(parts, () => session.live.vault.save({ setupFinished: true })),
    'setup.setIdleMinutes': announcing(parts, async (idleMinutes) => {
      const { live } = session;
      await live.administer(`idle lock: ${idleMinutes} minutes`, () => live.vault.save({ idleMinutes }));
      session.noteActivity();
    }),
  };
}
