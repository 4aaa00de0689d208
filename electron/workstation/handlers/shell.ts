import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/contract';
import { announcing, appView, type Context } from '../context';
import { hasVault } from '../live-desk';
import { schemeById } from '../schemes';

export function shellHandlers(context: Context): HandlersOf<'app' | 'station' | 'tray'> {
  const { host, preferences, session, station, tray } = context;
  return {
    'app.view': () => appView(context),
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

    'station.view': () => station.view(),
    'station.chooseReader': (name) => station.chooseReader(name),
    'station.readAgain': () => station.readAgain(),
    'station.stop': () => station.stop(),

    'tray.add': ({ chip, withItso }) => void tray.add(chip, withItso),
    'tray.lay': (id) => tray.lay(id),
    'tray.lift': () => tray.lift(),
    'tray.discard': (id) => tray.discard(id),
  };
}
