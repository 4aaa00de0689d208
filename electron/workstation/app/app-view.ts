import { messageOf } from '../../../shared/errors';
import type { AppView, SessionView } from '../../../shared/ipc/app/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { hasRecoveryCode } from '../../keys/recovery';
import type { Issuer } from '../accounts/issuer';
import { hasVault } from '../accounts/sign-in';
import { backupView } from '../data/backup';
import { isBranch } from '../data/standing';
import { tokenNotices } from '../keys/token-states';
import type { OwnParts, Parts } from '../parts';
import { schemesOf } from '../schemes/published';

/** So that a dropped connection does not take the form off the screen. */
const lastSchemes = new WeakMap<Issuer, Scheme[]>();

export async function sessionView(parts: Pick<Parts, 'host' | 'session'>): Promise<SessionView> {
  const { host, session } = parts;
  const { issuerIfOpen, liveIssuer } = session;
  const notices = [liveIssuer?.backupProblem ?? [], liveIssuer ? tokenNotices(liveIssuer.vault) : []].flat();
  let offline = false;
  const schemes = !issuerIfOpen
    ? []
    : await schemesOf(issuerIfOpen).then(
        (found) => (lastSchemes.set(issuerIfOpen, found), found),
        (error) => ((offline = true), notices.push(messageOf(error)), lastSchemes.get(issuerIfOpen) ?? []),
      );
  // The desk locked or changed hands meanwhile.
  if (session.issuerIfOpen !== issuerIfOpen) return sessionView(parts);
  const contents = liveIssuer?.vault.contents;
  const keptHere = host.mayHaveKeys() ? contents : undefined;
  return {
    deskName: host.deskName(),
    schemes,
    offline,
    keyVersion: issuerIfOpen?.keyring.sets[0]?.version,
    operator: liveIssuer?.operator,
    idleMinutes: contents?.idleMinutes,
    setup: keptHere && {
      hasKeys: keptHere.keySets.length > 0,
      hasRecoveryCode: hasRecoveryCode(liveIssuer!.vault),
      finished: keptHere.setupFinished,
    },
    backup: keptHere && backupView(keptHere, host.now()),
    notices,
  };
}

export async function appView(parts: OwnParts): Promise<AppView> {
  const { host, preferences, session, tray } = parts;
  const view = await sessionView(parts);
  const practiceProblems = session.mode === 'practice' ? [parts.practiceProblem, ...tray.problems] : [];
  return {
    ...view,
    home: host.home,
    sharedFolder: host.folders.shared,
    version: host.version,
    fallbackRuntime: host.fallbackRuntime,
    practice: session.mode === 'practice',
    preferences: preferences.value,
    hasVault: hasVault(host.home) || isBranch(host.home, 'live'),
    notices: [parts.moveProblem, preferences.problem, ...practiceProblems, ...view.notices].filter(
      (notice) => notice !== undefined,
    ),
  };
}

/** Wraps a handler that changes what `appView` says, so that the window hears of it before the reply. */
export function announcing<Request, Reply>(
  parts: Parts,
  handler: (request: Request) => Reply | Promise<Reply>,
): (request: Request) => Promise<Reply> {
  return async (request) => {
    const reply = await handler(request);
    await parts.announce();
    return reply;
  };
}
