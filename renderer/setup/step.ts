import type { AppView } from '../../shared/ipc/app/types';

/** Worked out from what exists, so the guide picks up where it was left. Undefined when it has nothing to do. */
export function setupStep({
  practice,
  hasVault,
  setup,
  schemes,
  operator,
  offline,
  backup,
  branch,
}: AppView): number | undefined {
  if (practice) return undefined;
  if (!hasVault) return 0;
  if (branch || !setup || offline || operator?.role !== 'administrator') return undefined;
  // Once the desk is live, the banner asks instead.
  const isBackedUp = setup.finished || !backup?.need;
  const next = [
    true,
    schemes.length > 0,
    setup.hasKeys,
    setup.hasRecoveryCode,
    isBackedUp,
    setup.finished,
  ].indexOf(false);
  return next < 0 ? undefined : next;
}
