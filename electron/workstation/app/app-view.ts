import { messageOf } from '../../../shared/errors';
import type { AppView } from '../../../shared/ipc/app/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { hasRecoveryCode } from '../../keys/recovery';
import type { Issuer } from '../accounts/issuer';
import { hasVault } from '../accounts/sign-in';
import { backupView } from '../data/backup';
import { tokenNotices } from '../keys/token-states';
import type { Parts } from '../parts';
import { schemesOf } from '../schemes/published';

/** So that a dropped connection does not take the form off the screen. */
const lastSchemes = new WeakMap<Issuer, Scheme[]>();

export async function appView(parts: Parts): Promise<AppView> {
  const { host, preferences, session, tray } = parts;
  const { issuerIfOpen, liveIssuer } = session;
  const practiceProblems = session.mode === 'practice' ? [parts.practiceProblem, ...tray.problems] : [];
  const notices = [
    parts.moveProblem,
    liveIssuer?.backupProblem,
    ...(liveIssuer ? tokenNotices(liveIssuer.vault) : []),
    preferences.problem,
    ...practiceProblems,
  ].filter((notice) => notice !== undefined);
  let offline = false;
  const schemes = !issuerIfOpen
    ? []
    : await schemesOf(issuerIfOpen).then(
        (found) => (lastSchemes.set(issuerIfOpen, found), found),
        (error) => ((offline = true), notices.push(messageOf(error)), lastSchemes.get(issuerIfOpen) ?? []),
      );
  // The desk locked or changed hands meanwhile.
  if (session.issuerIfOpen !== issuerIfOpen) return appView(parts);
  const contents = liveIssuer?.vault.contents;
  return {
    home: host.home,
    sharedFolder: host.folders.shared,
    deskName: host.deskName(),
    version: host.version,
    fallbackRuntime: host.fallbackRuntime,
    practice: session.mode === 'practice',
    preferences: preferences.value,
    schemes,
    offline,
    keyVersion: issuerIfOpen?.keyring.sets[0]?.version,
    hasVault: hasVault(host.home),
    operator: liveIssuer?.operator,
    idleMinutes: contents?.idleMinutes,
    setup: contents && {
      hasKeys: contents.keySets.length > 0,
      hasRecoveryCode: hasRecoveryCode(liveIssuer.vault),
      finished: contents.setupFinished,
    },
    backup: contents && backupView(contents, host.now()),
    notices,
  };
}

export async function announce(parts: Parts): Promise<void> {
  parts.host.emit('app', await appView(parts));
}

/** Wraps a handler that changes what `appView` says, so that the window hears of it before the reply. */
export function announcing<Request, Reply>(
  parts: Parts,
  handler: (request: Request) => Reply | Promise<Reply>,
): (request: Request) => Promise<Reply> {
  return async (request) => {
    const reply = await handler(request);
    await announce(parts);
    return reply;
  };
}
