import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { SETTINGS_CHANNELS } from '../../../shared/ipc/settings/channels';
import { hasVault } from '../accounts/sign-in';
import { announcing } from '../app/app-view';
import type { Context } from '../parts';
import { schemeById } from '../schemes/published';

export function settingsHandlers(context: Context): HandlersOf<typeof SETTINGS_CHANNELS> {
  const { host, preferences, session } = context;
  return {
    'app.setTheme': announcing(context, (theme) => {
      preferences.update({ theme });
      host.applyTheme(theme);
    }),
    'app.setMasked': announcing(context, (masked) => preferences.update({ masked })),
    'app.setDeskName': announcing(context, (deskName) => {
      if (session.mode === 'practice' && hasVault(host.home))
        throw new Failure('sign-in', 'Sign in as an administrator to rename the desk.');
      preferences.update({ deskName });
    }),
    'app.chooseScheme': announcing(context, async (id) =>
      session.choose({ scheme: (await schemeById(session.desk, id)).id }),
    ),
  };
}
