import { Failure, messageOf } from '../../shared/errors';
import type { AppView } from '../../shared/ipc/app';
import type { Scheme } from '../../shared/scheme/scheme';
import { hasRecoveryCode } from '../keys/recovery';
import type { Event } from '../register/audit-log';
import type { Desk } from './desk';
import { saveAs, type Host } from './host';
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
  practiceProblem?: string;
}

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

/** Saves a file where the user chooses. While a desk is open, nothing leaves it unlogged. */
export function exporting(
  { host, session }: Context,
  suggestedName: string,
  what: Omit<Event, 'action'>,
  save: (path: string) => void | Promise<void>,
): Promise<string | undefined> {
  const desk = session.openDesk;
  return saveAs(host, suggestedName, async (path) => {
    if (desk !== session.openDesk)
      throw new Failure('sign-in', 'The desk locked while the dialog was open. Sign in and try again.');
    await desk?.register.audit.record(desk.actor(), { action: 'exported', ...what });
    await save(path);
  });
}
