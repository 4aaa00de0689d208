import { Failure } from '../../../shared/errors';
import type { OwnOf, SharedOf } from '../../../shared/ipc/office/places';
import type { SETTINGS_CHANNELS } from '../../../shared/ipc/settings/channels';
import { hasVault } from '../accounts/sign-in';
import { announcing } from '../app/app-view';
import type { OwnParts, Parts } from '../parts';
import { schemeById } from '../schemes/published';

export function ownSettingsHandlers(parts: OwnParts): OwnOf<typeof SETTINGS_CHANNELS> {
  const { host, preferences, session } = parts;
  return {
    'app.setTheme': announcing(parts, (theme) => {
      preferences.update(() => ({ theme }));
      host.applyTheme(theme);
    }),
    'app.setMasked': announcing(parts, (masked) => preferences.update(() => ({ masked }))),
    'app.setDeskName': announcing(parts, (deskName) => {
      if (session.mode === 'practice' && hasVault(host.home))
        throw new Failure('sign-in', 'Sign in as an administrator to rename the desk.');
      preferences.update(() => ({ deskName }));
    }),
  };
}

export function settingsHandlers(parts: Parts): SharedOf<typeof SETTINGS_CHANNELS> {
  const { session } = parts;
  return {
    'app.chooseScheme': announcing(parts, async (id) =>
      session.choose({ scheme: (await schemeById(session.issuer, id)).id }),
    ),
  };
}
