import { messageOf } from '../../../shared/errors';
import type { AppView } from '../../../shared/ipc/app/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { hasRecoveryCode } from '../../keys/recovery';
import type { Desk } from '../accounts/issuer';
import { hasVault } from '../accounts/sign-in';
import type { Context } from '../parts';
import { schemesOf } from '../schemes/published';

/** So that a dropped connection does not take the form off the screen. */
const lastSchemes = new WeakMap<Desk, Scheme[]>();

export async function appView(context: Context): Promise<AppView> {
  const { host, preferences, session, tray } = context;
  const { openDesk, liveDesk } = session;
  const practiceProblems = session.mode === 'practice' ? [context.practiceProblem, ...tray.problems] : [];
  const notices = [preferences.problem, ...practiceProblems].filter((notice) => notice !== undefined);
  let offline = false;
  const schemes = !openDesk
    ? []
    : await schemesOf(openDesk).then(
        (found) => (lastSchemes.set(openDesk, found), found),
        (error) => ((offline = true), notices.push(messageOf(error)), lastSchemes.get(openDesk) ?? []),
      );
  // The desk locked or changed hands meanwhile.
  if (session.openDesk !== openDesk) return appView(context);
  const contents = liveDesk?.vault.contents;
  return {
    home: host.home,
    deskName: host.deskName(),
    version: host.version,
    fallbackRuntime: host.fallbackRuntime,
    practice: session.mode === 'practice',
    preferences: preferences.value,
    schemes,
    offline,
    hasVault: hasVault(host.home),
    operator: liveDesk?.operator,
    idleMinutes: contents?.idleMinutes,
    setup: contents && {
      hasKeys: contents.keySets.length > 0,
      hasRecoveryCode: hasRecoveryCode(liveDesk.vault),
      finished: contents.setupFinished,
    },
    notices,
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
