import type { AppView } from '../../shared/ipc/app';
import { hasRecoveryCode } from '../keys/recovery';
import type { Host } from './host';
import { hasVault } from './live-desk';
import type { PreferenceStore } from './preferences';
import { schemesOf } from './schemes';
import type { Session } from './session';
import type { Station } from './station';
import type { Tray } from './tray';

/** What the window's handlers work with. */
export interface Context {
  host: Host;
  preferences: PreferenceStore;
  session: Session;
  station: Station;
  tray: Tray;
}

export async function appView(context: Context): Promise<AppView> {
  const { host, preferences, session, tray } = context;
  const { openDesk, liveDesk } = session;
  const schemes = openDesk ? await schemesOf(openDesk) : [];
  // The desk locked or changed hands meanwhile.
  if (session.openDesk !== openDesk) return appView(context);
  const contents = liveDesk?.vault.contents;
  return {
    home: host.home,
    version: host.version,
    fallbackRuntime: host.fallbackRuntime,
    practice: session.mode === 'practice',
    preferences: preferences.value,
    schemes,
    hasVault: hasVault(host.home),
    operator: liveDesk?.operator,
    idleMinutes: contents?.idleMinutes,
    setup: contents && {
      hasKeys: contents.keySets.length > 0,
      hasRecoveryCode: hasRecoveryCode(liveDesk.vault),
      finished: contents.setupFinished,
    },
    notices: [...(preferences.problem ? [preferences.problem] : []), ...tray.problems],
  };
}

/** Wraps a handler that changes what `appView` says, so that the window hears of it before the reply. */
export function announcing<Request, Reply>(
  context: Context,
  handler: (request: Request) => Reply | Promise<Reply>,
): (request: Request) => Promise<Reply> {
  return async (request) => {
    const reply = await handler(request);
    context.host.emit('app', await appView(context));
    return reply;
  };
}
