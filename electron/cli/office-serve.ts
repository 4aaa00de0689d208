import { once } from 'node:events';
import { version } from '../../package.json';
import { Failure } from '../../shared/errors';
import { addressesInWords } from '../office/branch/membership';
import { councilCertificate } from '../office/server/certificate';
import { checkApart } from '../office/server/check-apart';
import { openLiveOffice, openPracticeOffice, type Office } from '../office/server/office';
import { serve } from '../office/server/serve';
import { hasVault } from '../workstation/accounts/sign-in';
import { requireNotBranch } from '../workstation/data/standing';
import { unlockWithSecretFile } from '../workstation/office/secret-file';
import { parsePort } from '../workstation/readers/card-source';
import { Log } from '../workstation/support/log';
import type { Run } from './run';
import { warn } from './terminal';

export interface ServeFlags {
  port: string;
  host: string;
  secretFile?: string;
  certificate?: string;
  key?: string;
}

const LOG_BYTES = 5 * 1024 * 1024;

async function openOffice(run: Run, { secretFile }: ServeFlags): Promise<Office> {
  const premises = { ...run.premises(), checkFile: checkApart(__dirname) };
  if (run.options.practice) return openPracticeOffice(premises);
  requireNotBranch(run.home);
  const { dateIsRight, operator } = run.options;
  if (secretFile)
    return openLiveOffice(premises, await unlockWithSecretFile(run.home, secretFile), undefined, dateIsRight);
  if (!operator && hasVault(run.home))
    throw new Failure(
      'sign-in',
      'Unlock the vault with --operator NAME, an administrator’s, or with --secret-file FILE.',
    );
  const administrator = await run.signIn('administrator');
  await run.closeRegister();
  return openLiveOffice(premises, administrator.vault, administrator.operator.name, true);
}

/** Returns once it has been told to stop, and has. */
export async function serveUntilStopped(run: Run, flags: ServeFlags): Promise<void> {
  if (!flags.certificate !== !flags.key)
    throw new Failure('bad-input', 'Give --certificate and --key together.');
  const wanted = {
    host: flags.host,
    port: parsePort(flags.port),
    certificate: flags.certificate ? councilCertificate(flags.certificate, flags.key!) : undefined,
  };
  const office = await openOffice(run, flags);
  run.secrets.close();
  const log = new Log(run.home, LOG_BYTES, `office${office.mode === 'practice' ? '-practice' : ''}.log`);
  const signals = ['SIGTERM', 'SIGINT', 'SIGHUP'];
  // A second signal must not cut the cards in hand short.
  for (const signal of signals) process.on(signal, () => undefined);
  const told = Promise.race(signals.map((signal) => once(process, signal)));
  // One desk's stray error must not end every other's work.
  process.on('uncaughtException', (error) => log.fault(error));
  const { port, stop, tokenProblem } = await serve(office, { ...wanted, release: version, log });
  if (tokenProblem) warn(tokenProblem);
  run.print(
    { host: flags.host, port, mode: office.mode, log: log.path },
    `Head office${office.mode === 'practice' ? ' (practice)' : ''} is listening on ${addressesInWords([{ host: flags.host, port }])}. Its log is ${log.path}.`,
  );
  await told;
  await stop();
}
